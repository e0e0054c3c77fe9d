import pytest

from budgets.engine import DocumentError, evaluate
from tests.documents import budget, normal, quantity, refusal, warned


def with_units(model, unit, units="convert", **inputs):
    items = [quantity(symbol, value, normal(0.1), unit=input_unit) for symbol, (value, input_unit) in inputs.items()]
    document = budget(model, *items, units=units)
    return {**document, "measurand": {**document["measurand"], "unit": unit}}


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("мг/дм³", "g/m^3", 1),
        ("см3", "л", 1e-3),
        ("cм³", "mL", 1),
        ("%", "ppm", 1e4),
        ("мг/кг", "млн⁻¹", 1),
        ("мг/100 г", "%", 1e-3),
        ("мкмоль/л", "µM", 1),
        ("Дж/(кг·К)", "J/(g·°C)", 1e-3),
        ("КОЕ/см³", "КОЕ/дм3", 1000),
        ("мм рт. ст.", "кПа", 0.133322387415),
        ("ед. pH", "рН", 1),
        ("Δ°C", "K", 1),
    ],
)
def test_spellings(source, target, factor):
    result = evaluate(with_units("y = x", target, x=(2, source)))
    assert (result["value"], result["u"]) == pytest.approx((2 * factor, 0.1 * factor), rel=1e-12)


@pytest.mark.parametrize(
    ("model", "unit", "inputs", "value"),
    [
        ("y = t", "K", {"t": (20, "°С")}, 293.15),
        ("y = t", "°F", {"t": (100, "°C")}, 212),
        ("y = t", "°C", {"t": (300, "K")}, 26.85),
        ("y = t - s", "K", {"t": (25, "°C"), "s": (20, "°C")}, 5),
        ("y = t - s", "°C", {"t": (25, "°C"), "s": (293.15, "K")}, 5),
        ("y = t + c", "°C", {"t": (25, "°C"), "c": (200, "мК")}, 25.2),
        ("y = (t + s)/2", "K", {"t": (10, "°C"), "s": (30, "°C")}, 293.15),
        ("y = L*a*(t - s)", "мкм", {"L": (1, "м"), "a": (1e-5, "1/K"), "t": (23, "°C"), "s": (20, "°C")}, 30),
        ("y = n*R*t/V", "кПа", {"n": (1, "моль"), "R": (8, "Дж/(моль·К)"), "t": (26.85, "°C"), "V": (24, "л")}, 100),
        ("y = sin(a)", "", {"a": (30, "°")}, 0.5),
        ("y = m*(1 - w)", "г", {"m": (10, "г"), "w": (5, "%")}, 9.5),
        ("y = sqrt(S)", "мм", {"S": (4, "см²")}, 20),
    ],
)
def test_conversion(model, unit, inputs, value):
    assert evaluate(with_units(model, unit, **inputs))["value"] == pytest.approx(value, rel=1e-12)


def test_a_mass_plus_a_volume_names_the_term():
    with pytest.raises(DocumentError) as caught:
        evaluate(with_units("y = 2*(m + V/2)", "г", m=(1, "г"), V=(1, "см³")))
    [problem] = caught.value.problems
    assert (problem.code, problem.path) == ("dimension", "model.0")
    assert "m (г) and V/2 (см³)" in problem.message.render()


@pytest.mark.parametrize(
    ("model", "unit", "inputs", "path"),
    [
        ("y = ln(m)", "", {"m": (1, "г")}, "model.0"),
        ("y = m", "л", {"m": (1, "г")}, "model.0"),
        ("y = n", "БОЕ", {"n": (1, "КОЕ")}, "model.0"),
        ("y = m", "г", {"m": (1, "г/моль·л")}, "inputs.0.unit"),
        ("y = a*dt", "", {"a": (1e-4, "1/K"), "dt": (3, "°C")}, "model.0"),
    ],
)
def test_what_cannot_be_converted_is_refused(model, unit, inputs, path):
    assert refusal(with_units(model, unit, **inputs)) == [("dimension", path)]


@pytest.mark.parametrize(
    ("model", "unit", "warns"),
    [("y = m + V", "мг", True), ("y = m*V", "мг/л", True), ("y = m/V", "мг/л", True), ("y = 1000*m/V", "мг/л", False)],
)
def test_labels_warn_where_units_clearly_disagree(model, unit, warns):
    assert ("dimension" in warned(evaluate(with_units(model, unit, "labels", m=(1, "мг"), V=(1, "мл"))))) == warns
