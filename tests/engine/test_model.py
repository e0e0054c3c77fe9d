import math

import mpmath
import pytest

from budgets.engine import DocumentError, evaluate
from budgets.engine.model.operations import FUNCTIONS
from tests.documents import budget, normal, quantity, refusal, warned


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-x^2", -9),
        ("2^x^2", 512),
        ("2**-x", 0.125),
        ("12/x/2", 2),
        ("10 − x − 2", 5),
        ("2·x×2,5", 15),
        ("x²", 9),
        ("max(1,5; x; 2)", 3),
        ("min(1,5, x)", 1.5),
        ("log(81; x)", 4),
        ("root(-8; x)", -2),
        ("Arth(1/x)", math.atanh(1 / 3)),
        ("arcctg(-x)", math.pi - math.atan(1 / 3)),
        ("pi*x", 3 * math.pi),
        ("2,1e-4*x", 6.3e-4),
    ],
)
def test_the_language(formula, value):
    assert evaluate(budget(f"y = {formula}", quantity("x", 3)))["value"] == pytest.approx(value)


@pytest.mark.parametrize(
    ("formula", "code"),
    [
        *(
            (text, "syntax")
            for text in ["log(x)", "2x", "x +", "(x", "max(1,2)", "x = 2", "", "x[0]", "__import__('os')"]
        ),
        *((text, "unknown_symbol") for text in ["e^x", "foo(x)", "X"]),
        *((text, "not_finite") for text in ["ln(-x)", "1/(1/(x - 1))", "sqrt(x - 1)", "1e999*x", "(-x)^0,5"]),
    ],
)
def test_refused_formulas(formula, code):
    assert refusal(budget(f"y = {formula}")) == [(code, "model.0")]


_NOT_IN_MPMATH = {"lg": mpmath.log10, "abs": abs}


@pytest.mark.parametrize("name", sorted({f.name for f in FUNCTIONS.values() if len(f.partials) == 1}))
@pytest.mark.parametrize("sign", [1, -1])
def test_each_function_to_its_third_derivative(name, sign):
    """Against mpmath's differences at high precision; the second order holds the other two derivatives."""
    x = 1.7 if name in ("asec", "acsc", "acosh", "acoth") else 0.6
    if name not in ("sqrt", "ln", "lg", "acosh", "asech"):
        x *= sign
    function = _NOT_IN_MPMATH.get(name) or getattr(mpmath, name)
    f, first, second, third = (float(d) for d in mpmath.diffs(function, x, 3))
    u = 0.05
    result = evaluate(budget(f"y = {name}(x)", quantity("x", x, normal(u))))
    assert result["value"] == pytest.approx(f + math.pi * (name == "acot" and x < 0), rel=1e-12)
    assert result["inputs"]["x"]["sensitivity"] == pytest.approx(first, rel=1e-12)
    variance = (first * u) ** 2 + (second**2 / 2 + first * third) * u**4
    assert result["second_order"]["u"] == pytest.approx(math.sqrt(variance), rel=1e-10)


@pytest.mark.parametrize(
    ("formula", "function"),
    [("a^b", mpmath.power), ("root(a; b)", lambda a, b: a ** (1 / b)), ("log(a; b)", mpmath.log), ("max(a; b)", max)],
)
def test_functions_of_two_arguments(formula, function):
    inputs = evaluate(budget(f"y = {formula}", quantity("a", 5, normal(0.1)), quantity("b", 3, normal(0.1))))["inputs"]
    for symbol, order in (("a", (1, 0)), ("b", (0, 1))):
        assert inputs[symbol]["sensitivity"] == pytest.approx(float(mpmath.diff(function, (5, 3), order)))


def test_a_constant_needs_no_derivative():
    result = evaluate(budget("y = x^n", quantity("x", -2, normal(0.1)), quantity("n", 2)))
    assert (result["u"], result["inputs"]["n"]["sensitivity"]) == (pytest.approx(0.4), None)


def test_a_declared_symbol_wins():
    assert evaluate(budget("y = pi*ln", quantity("pi", 2), quantity("ln", 5)))["value"] == 10
    assert refusal(budget("y = ln(2)", quantity("ln", 5))) == [("syntax", "model.0")]


def test_a_cyrillic_twin_is_named():
    with pytest.raises(DocumentError, match="but x is"):
        evaluate(budget("y = \u0445"))


@pytest.mark.parametrize(
    ("document", "fault"),
    [
        (budget(["y = x", "y = 2*x"]), ("invalid", "model.1")),
        (budget(["y = x", "x = 2"]), ("invalid", "model.1")),
        (budget("y = y + x"), ("circular_model", "model.0")),
        (budget("y = x", quantity("x", 1), quantity("x", 2)), ("invalid", "inputs.1.symbol")),
        (budget("y = x", measurand={"symbol": "z"}), ("unknown_symbol", "measurand.symbol")),
        (budget("y = x", quantity("x", 1, sensitivity=2)), ("invalid", "inputs.0.sensitivity")),
    ],
)
def test_refused_models(document, fault):
    assert refusal(document) == [fault]


def test_an_unused_input_warns_but_a_constant_in_a_size_does_not():
    assert "unused_input" in warned(evaluate(budget("y = x", quantity("x", 1, normal(1)), quantity("z", 1, normal(1)))))
    assert not warned(evaluate(budget("y = x", quantity("x", 1, normal("x*a")), quantity("a", 0.1))))


@pytest.mark.parametrize("formula", ["x^2", "abs(x)", "cos(x)"])
def test_a_flat_model_is_never_stated_as_exact(formula):
    result = evaluate(budget(f"y = {formula}", quantity("x", 0, normal(0.1))))
    assert result["statement"] is None
    assert warned(result) == {"zero_uncertainty", "nonlinear"}
