"""Methods' own formulas under `units: convert`: each gives the true figure, or the analyst is told."""

import itertools

import pytest

from budgets.engine import evaluate
from tests.documents import budget, normal, quantity, refusal, warned


def document(model, unit, inputs, units="convert"):
    """`inputs` is like `m 10 г; K 100`. A capital K is a constant input."""
    items = []
    for text in inputs.split("; "):
        symbol, value, input_unit = [*text.split(" ", 2), ""][:3]
        components = [] if symbol == "K" else [normal(1e-4)]
        items.append(quantity(symbol, float(value), *components, unit=input_unit))
    made = budget(model.split("; "), *items, units=units)
    return {**made, "measurand": {"symbol": "y", "unit": unit}}


@pytest.mark.parametrize(
    ("model", "unit", "inputs", "numbers"),
    [
        ("y = (a - b)/a*100", "%", "a 10 г; b 9 г", "100"),
        ("y = 100 - b/a*100", "%", "a 10 г; b 9 г", "100"),
        ("y = (1 - b/a)*100", "%", "a 10 г; b 9 г", "100"),
        ("y = K*b/a", "%", "a 10 г; b 9 г; K 100", "K"),
        ("y = b/a*100", "%", "a 10 г; b 9 мг", "100"),
        ("y = b/a*100", "г/100 г", "a 10 г; b 9 г", "100"),
        ("y = c*100/(100 - W)", "мг/кг", "c 10 мг/кг; W 20 %", "100"),
        ("y = c*K/(K - W)", "мг/кг", "c 10 мг/кг; W 20 %; K 100", "K"),
        ("y = c/(1 - W/100)", "мг/кг", "c 10 мг/кг; W 20 %", "100"),
        ("y = c/(1 - 0,01*W)", "мг/кг", "c 10 мг/кг; W 20 %", "0.01"),
        ("y = c*100/R", "мг/кг", "c 10 мг/кг; R 95 %", "100"),
        ("y = c*10/(21 - O)", "мг/м³", "c 10 мг/м³; O 6 % об.", "21"),
        ("y = c - 0,02", "мг/кг", "c 10 мг/кг", "0.02"),
        ("y = m*P/100/V", "мг/л", "m 10 мг; P 99 %; V 50 мл", "100"),
        ("y = m*1000/V", "мг/л", "m 10 мг; V 50 мл", "1000"),
        ("y = m*1e3/V", "мг/л", "m 10 мг; V 50 мл", "1e3"),
        ("y = m/(V/1000)", "мг/л", "m 10 мг; V 50 мл", "1000"),
        ("y = m/(0,001*V)", "мг/л", "m 10 мг; V 50 мл", "0.001"),
        ("y = m/(V*10⁻³)", "мг/л", "m 10 мг; V 50 мл", "10^-3"),
        ("y = m*10^6/V", "мг/л", "m 10 г; V 50 мл", "10^6"),
        ("y = m*1000*1000/V", "мг/л", "m 10 г; V 50 мл", "1000; 1000"),
        ("y = m*1000/V*10", "мг/л", "m 10 мг; V 50 мл", "1000"),
        ("L = V/1000; n = m*1000; y = n/L", "мг/л", "m 10 г; V 50 мл", "1000; 1000"),
        ("k = 10^3; y = k*m/V", "мг/л", "m 10 мг; V 50 мл", "10^3"),
        ("y = a + b*1000", "г", "a 10 мг; b 9 г", "1000"),
        ("y = a*1000 + b*1000", "мг", "a 10 г; b 9 г", "1000"),
        ("y = (d/10)^2", "см²", "d 10 мм", "10"),
        ("y = lg(100/T)", "", "T 40 %", "100"),
        ("y = V/t*60", "л/мин", "V 10 л; t 20 с", "60"),
        ("y = V/t*60", "л/мин", "V 10 мл; t 20 с", "60"),
        ("y = c*Q/3600/1000", "г/с", "c 40 мг/нм³; Q 900 нм³/ч", "3600; 1000"),
        ("y = q/4,19", "ккал/кг", "q 25000 кДж/кг", "4.19"),
        ("y = sin(a*pi/180)", "", "a 30 °", "pi; 180"),
        ("y = sin(a*3,1416/180)", "", "a 30 град", "3.1416; 180"),
        ("y = sin(2*3.14*a/360)", "", "a 30 °", "2; 3.14; 360"),
        ("y = sin(a/57,3)", "", "a 30 °", "57.3"),
        ("r = K*a; y = cos(r)", "", "a 30 °; K 0.017453", "K"),
        ("y = r*a*pi/180", "мм", "r 2 м; a 30 °", "pi; 180"),
        ("y = atan(x)*180/pi", "°", "x 0.5", "180; pi"),
        ("y = sin(90 - a)", "", "a 30 °", "90"),
    ],
)
def test_a_second_conversion_is_named(model, unit, inputs, numbers):
    warnings = evaluate(document(model, unit, inputs))["warnings"]
    [warning] = [warning for warning in warnings if warning["code"] == "converted_twice"]
    assert warning["params"]["numbers"] == numbers
    assert "converted_twice" not in warned(evaluate(document(model, unit, inputs, "labels")))


@pytest.mark.parametrize(
    ("model", "unit", "inputs", "value"),
    [
        ("y = c/(1 - W)", "мг/кг", "c 10 мг/кг; W 20 %", 12.5),
        ("y = 100*c/(1 - W)", "мг/кг", "c 10 мг/кг; W 20 %", 1250),
        ("y = c*K/(K - W)", "мг/кг", "c 10 мг/кг; W 20 %; K 100 %", 12.5),
        ("y = 1 - a - b", "%", "a 10 %; b 20 %", 70),
        ("y = max(W;0)", "%", "W 20 %", 20),
        ("y = c*10", "мг/л", "c 3 мг/дм³", 30),
        ("y = c*K", "мг/л", "c 3 мкг/см³; K 1000", 3000),
        ("y = m/V*10", "мг/л", "m 10 мг; V 50 мл", 2000),
        ("y = m/V*250/25", "мг/л", "m 10 мг; V 50 дл", 20),
        ("y = m*f/V", "мг/л", "m 10 мг; V 50 мл; f 1000", 200000),
        ("y = m*K", "мг", "m 2 г; K 1000 мг/г", 2000),
        ("y = c*V/1000/m*1000", "мг/кг", "c 2 мг/л; V 50 мл; m 5 г", 20),
        ("y = (a + b)/2", "%", "a 10 %; b 20 %", 15),
        ("y = 0,5 + a/b", "", "a 10 мг; b 2 г", 0.505),
        ("y = sin(pi/2 - a)", "", "a 60 °", 0.5),
        ("y = sin(a + 10*pi/180)", "", "a 20 °", 0.5),
        ("y = sin(a*pi/180)", "", "a 30", 0.5),
        ("y = 10^(-p)", "", "p 2 ед. pH", 0.01),
        ("y = x", "мг/кг", "x 400 ppm", 400),
        ("y = x", "%", "x 400 µmol/mol", 0.04),
        ("y = a/b", "мг/кг", "a 4 мкл; b 1 л", 4),
        ("y = x*M/N", "мг/кг", "x 400 µmol/mol; M 44 г/моль; N 22 г/моль", 800),
        ("y = x*44/22", "мг/кг", "x 400 µmol/mol", 800),
        ("y = x*r/s", "% масс.", "x 40 % об.; r 0.8 г/см³; s 1000 кг/м³", 32),
        ("y = c*4,43", "мг NO3/дм³", "c 2 мг N/дм³", 8.86),
        ("y = c*f", "мг NO3/дм³", "c 2 мг N/дм³; f 4.43", 8.86),
        ("y = a + b", "мг/л", "a 2 мг Ca/л; b 3 мг Mg/л", 5),
        ("y = c/(1 - W)", "мг/кг с.в.", "c 1 мг/кг сырой массы; W 90 %", 10),
        ("y = V*c*M/m", "мг KOH/г", "V 2 см³; c 0.1 моль/дм³; M 56.1 г/моль; m 10 г", 1.122),
        ("y = c*V/W", "°Ж", "c 0.05 моль-экв/дм³; V 8 см³; W 100 см³", 4),
        ("y = H/R", "фл", "H 45 %; R 5 10¹²/л", 90),
    ],
)
def test_a_sound_model_is_right_and_quiet(model, unit, inputs, value):
    result = evaluate(document(model, unit, inputs))
    assert result["value"] == pytest.approx(value, rel=1e-12)
    assert not warned(result) & {"converted_twice", "other_quantity", "dimension"}


def test_a_formula_with_the_factor_of_its_units_is_right_or_warns():
    masses, volumes = {"мкг": -6, "мг": -3, "г": 0}, {"мкл": -6, "см³": -3, "дм³": 0, "м³": 3}
    for m, volume, top, bottom in itertools.product(masses, volumes, masses, ("см³", "дм³")):
        power = masses[m] - volumes[volume] - masses[top] + volumes[bottom]
        result = evaluate(document(f"y = m/V*10^({power})", f"{top}/{bottom}", f"m 6 {m}; V 2 {volume}"))
        is_right = result["value"] == pytest.approx(3 * 10.0**power, rel=1e-9, abs=0)
        assert is_right != ("converted_twice" in warned(result))


@pytest.mark.parametrize(
    ("model", "unit", "inputs"),
    [
        ("y = x", "% масс.", "x 4 % об."),
        ("y = x*f", "мг/кг", "x 400 µmol/mol; f 1"),
        ("y = (a + b)/2*10", "мг/кг", "a 4 мл/м³; b 5 мл/м³"),
        ("y = a + b", "%", "a 4 мг/кг; b 5 мл/м³"),
        ("s = a - b; y = s", "мг/кг", "a 5 µmol/mol; b 4 ppm"),
        ("y = c", "мг NO3/дм³", "c 2 мг N/дм³"),
    ],
)
def test_one_kind_does_not_become_another(model, unit, inputs):
    assert [code for code, _path in refusal(document(model, unit, inputs))] == ["dimension"]


@pytest.mark.parametrize(
    ("model", "unit", "inputs"),
    [
        ("y = 5*x", "мг/кг", "x 400 µmol/mol"),
        ("y = x/R", "мг/кг", "x 400 µmol/mol; R 95 %"),
        ("y = a + b", "мг N/л", "a 2 мг N/л; b 3 мг NO3/л"),
    ],
)
def test_where_the_factor_may_be_missing_the_analyst_is_told(model, unit, inputs):
    assert "other_quantity" in warned(evaluate(document(model, unit, inputs)))


@pytest.mark.parametrize(
    ("model", "unit", "inputs", "warns"),
    [
        ("y = V*c*8*1000/W", "мгО2/дм3", "V 2 см³; c 0.01 моль/дм³; W 100 см³", False),
        ("y = 2*c*V*1000/W", "°Ж", "c 0.025 моль/дм³; V 8 см³; W 100 см³", False),
        ("y = V*10", "°Т", "V 1.8 см³", False),
        ("y = V*10", "градусы", "V 1.8 см³", False),
        ("y = 2*a + b", "мосм/кг", "a 140 ммоль/л; b 5 ммоль/л", False),
        ("y = n*10/V", "КОЕ/г", "n 50 КОЕ; V 1 см³", False),
        ("y = C*t", "сСт", "C 0.1 мм²/с²; t 300 с", False),
        ("y = x", "мг/кг", "x 4 мл/м³", False),
        ("y = c", "мг/дм³", "c 2 мг N/дм³", False),
        ("y = c", "мкг N/дм³", "c 2 мг N/дм³", True),
        ("y = sin(a)", "", "a 30 град", True),
    ],
)
def test_labels_warn_only_where_sizes_clearly_disagree(model, unit, inputs, warns):
    assert ("dimension" in warned(evaluate(document(model, unit, inputs, "labels")))) == warns
