"""What must hold for any model. The examples are drawn from a fixed seed."""

import json
import math
import operator
import time
from contextlib import suppress

import GTC
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from budgets.engine import DocumentError, evaluate
from budgets.engine.document.numbers import parse_number
from budgets.engine.model.parser import parse_expression
from tests.documents import budget, normal, quantity

SYMBOLS = "abcd"
# Our spelling and GTC's of functions that have a value and a slope everywhere.
FUNCTIONS = {
    "sin({})": GTC.sin,
    "cos({})": GTC.cos,
    "arctg({})": GTC.atan,
    "th({})": GTC.tanh,
    "exp(sin({}))": lambda x: GTC.exp(GTC.sin(x)),
    "sqrt(1 + ({})^2)": lambda x: GTC.sqrt(1 + x * x),
    "ln(2 + ({})^2)": lambda x: GTC.log(2 + x * x),
    "lg(2 + cos({}))": lambda x: GTC.log10(2 + GTC.cos(x)),
    "-({})": operator.neg,
}
OPERATORS = {
    "({}) + ({})": operator.add,
    "({}) - ({})": operator.sub,
    "({})*({})": operator.mul,
    "({})/(2 + sin({}))": lambda x, y: x / (2 + GTC.sin(y)),
    "(2 + cos({}))^sin({})": lambda x, y: (2 + GTC.cos(x)) ** GTC.sin(y),
}


def trees(symbols):
    return st.recursive(
        st.sampled_from(symbols),
        lambda inner: (
            st.tuples(st.sampled_from(list(FUNCTIONS)), inner)
            | st.tuples(st.sampled_from(list(OPERATORS)), inner, inner)
        ),
        max_leaves=6,
    )


def text_of(tree):
    return tree if isinstance(tree, str) else tree[0].format(*map(text_of, tree[1:]))


def by_gtc(tree, known):
    return (
        known[tree]
        if isinstance(tree, str)
        else (FUNCTIONS | OPERATORS)[tree[0]](*(by_gtc(t, known) for t in tree[1:]))
    )


_SIZES = st.integers(1, 500).map(lambda n: n / 1000)
_COMPONENTS = st.lists(st.tuples(_SIZES, st.sampled_from([2, 5, 9.5, 40, math.inf])), min_size=1, max_size=3)
_INPUTS = st.fixed_dictionaries(
    dict.fromkeys(SYMBOLS, st.tuples(st.integers(30, 300).map(lambda n: n / 97), _COMPONENTS))
)
_EQUATIONS = st.fixed_dictionaries({"p": trees(SYMBOLS), "q": trees(SYMBOLS + "p"), "y": trees(SYMBOLS + "pq")})


def document_of(equations, inputs, **keys):
    model = [f"y = {text_of(equations['y'])} + p*q", *(f"{name} = {text_of(equations[name])}" for name in "pq")]
    items = [
        quantity(symbol, value, *(normal(u, dof=dof if dof < math.inf else None) for u, dof in parts))
        for symbol, (value, parts) in inputs.items()
    ]
    return budget(model, *items, **keys)


def result_by_gtc(equations, known):
    for name in "pq":
        known[name] = by_gtc(equations[name], known)
    return by_gtc(equations["y"], known) + known["p"] * known["q"]


@settings(max_examples=150)
@given(_EQUATIONS, _INPUTS)
def test_u_and_degrees_of_freedom_agree_with_gtc(equations, inputs):
    known = {symbol: x + sum(GTC.ureal(0, *part) for part in parts) for symbol, (x, parts) in inputs.items()}
    theirs, ours = result_by_gtc(equations, known), evaluate(document_of(equations, inputs))
    assert (ours["value"], ours["u"]) == pytest.approx((theirs.x, theirs.u), rel=1e-9, abs=1e-12)
    assume(theirs.u > 1e-6)
    # GTC calls more than 10⁵ degrees of freedom infinite.
    assert min(ours["dof"] or math.inf, 1e5) == pytest.approx(min(theirs.df, 1e5), rel=1e-6)


@settings(max_examples=60)
@given(_EQUATIONS, _INPUTS, st.integers(-100, 100))
def test_correlated_inputs_agree_with_gtc(equations, inputs, hundredths):
    inputs = {symbol: (x, [(parts[0][0], math.inf)]) for symbol, (x, parts) in inputs.items()}
    known = {symbol: GTC.ureal(x, parts[0][0], independent=False) for symbol, (x, parts) in inputs.items()}
    GTC.set_correlation(hundredths / 100, known["a"], known["b"])
    ours = evaluate(document_of(equations, inputs, correlations=[{"between": ["a", "b"], "r": hundredths / 100}]))
    assert ours["u"] ** 2 == pytest.approx(result_by_gtc(equations, known).v, rel=1e-9, abs=1e-12)


def figures_of(result):
    others = result["kragten"]["u"], (result["second_order"] or {}).get("u") or 0
    return [result["value"], result["u"], result["k"], 1 / (result["dof"] or math.inf), *others]


@settings(max_examples=60)
@given(_EQUATIONS, _INPUTS, st.booleans(), st.randoms(use_true_random=False))
def test_the_order_of_inputs_and_equations_changes_nothing(equations, inputs, is_correlated, random):
    document = document_of(equations, inputs, correlations=[{"between": ["a", "c"], "r": 0.4}] * is_correlated)
    shuffled = {**document, **{key: random.sample(document[key], len(document[key])) for key in ("model", "inputs")}}
    assert figures_of(evaluate(shuffled)) == pytest.approx(figures_of(evaluate(document)), rel=1e-9, abs=1e-12)


_MASSES = st.sampled_from([("г", 1), ("mg", 1e-3), ("кг", 1e3), ("мкг", 1e-6)])
_VOLUMES = st.sampled_from([("см³", 1), ("L", 1e3), ("дм3", 1e3), ("µL", 1e-3)])
_SHARES = st.sampled_from([("", 1), ("%", 1e-2), ("ppm", 1e-6), ("мг/г", 1e-3)])


@settings(max_examples=60)
@given(trees("rsd"), _INPUTS, _MASSES, _MASSES, _VOLUMES, _SHARES, _MASSES, _VOLUMES)
def test_a_change_of_units_changes_nothing(tree, inputs, a, b, c, d, top, bottom):
    def calculated(choices, unit, **keys):
        items = [
            quantity(symbol, x / size, *(normal(u / 10 / size, dof=min(dof, 99)) for u, dof in parts), unit=name)
            for (symbol, (x, parts)), (name, size) in zip(sorted(inputs.items()), choices, strict=True)
        ]
        model = [f"y = (a + 2*b)/c*(3 + sin({text_of(tree)}))", "r = a/b", "s = sqrt(a*b)/(a + b) - d"]
        return figures_of(evaluate({**budget(model, *items, **keys), "measurand": {"symbol": "y", "unit": unit}}))

    value, u, k, tail, *others = calculated((a, b, c, d), f"{top[0]}/{bottom[0]}", units="convert")
    back = top[1] / bottom[1]
    converted = [value * back, u * back, k, tail, *(other * back for other in others)]
    assert converted == pytest.approx(calculated([("", 1)] * 4, ""), rel=1e-8)


_PIECES = [
    *"x1290+-*/^().,; ·×−=_'eE\n",
    "**",
    "sqrt(",
    "log(",
    "tg(",
    "abs(",
    "min(",
    "pi",
    "1e308",
    "1e-320",
    "у",
    "²",
    "\0",
]
_TEXTS = st.text(max_size=30) | st.lists(st.sampled_from(_PIECES), max_size=14).map("".join)


def ends_in_a_result_or_a_coded_error(document):
    problems = []
    try:
        json.dumps(evaluate(document), allow_nan=False)
    except DocumentError as error:
        problems = error.problems
    codes = {"invalid", "syntax", "unknown_symbol", "circular_model", "not_finite", "dimension", "limit"}
    assert all(problem.code in codes and problem.message.render() for problem in problems)


def parsed_within_a_second(parser, text):
    # Processor time, so that a busy machine does not fail it.
    start, parsed = time.process_time(), None
    with suppress(DocumentError):
        parsed = parser(text)
    assert time.process_time() - start < 1
    return parsed


@settings(max_examples=500)
@given(_TEXTS)
@example("9^9^9^9^9")
@example("(" * 5000 + "x" + ")" * 4999)
@example("-" * 9000 + "x")
@example("x" + "*x" * 4990)
@example("x" + "^x" * 4990)
@example("1" * 9000)
def test_any_formula(text):
    parsed_within_a_second(parse_expression.__wrapped__, text)
    ends_in_a_result_or_a_coded_error({**budget("y = x"), "model": [f"y = {text}"]})
    ends_in_a_result_or_a_coded_error(budget("y = x", quantity("x", 1, normal(text))))


@settings(max_examples=300)
@given(_TEXTS | st.from_regex(r"[-+]?[0-9 ]{0,6}[.,]?[0-9]{0,4}([eE][-+]?[0-9]{1,4})?", fullmatch=True))
@example("1 000" * 100_000)
@example("1e" + "9" * 390)
def test_any_number(text):
    number = parsed_within_a_second(parse_number, text)
    assert number is None or math.isfinite(number)
    ends_in_a_result_or_a_coded_error(budget("y = x", quantity("x", text, normal(1))))


@settings(max_examples=200)
@given(
    st.text(max_size=12) | st.lists(st.sampled_from([*"гмкл/·()^-0123²⁻%° K", "°C", "моль"]), max_size=8).map("".join)
)
def test_any_unit(text):
    for units in ("labels", "convert"):
        document = budget("y = x*x/x", quantity("x", 1, normal(1), unit=text), units=units)
        ends_in_a_result_or_a_coded_error({**document, "measurand": {"symbol": "y", "unit": text}})
