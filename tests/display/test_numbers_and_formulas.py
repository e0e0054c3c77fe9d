import re
from xml.etree import ElementTree

import pytest
from django.utils import translation

from budgets.display import numbers
from budgets.display.budget import BudgetDisplay
from budgets.display.derivatives import derivative_formulas
from budgets.display.formulas import as_typed, typeset_equation
from budgets.display.mathml import pieces_of
from budgets.engine import evaluate
from budgets.engine.model.parser import parse_expression
from tests.documents import budget, case, normal, quantity


def display_of(document):
    return BudgetDisplay(document, evaluate(document))


def test_numbers():
    assert [numbers.uncertainty(u) for u in (0.086603, 0.12635, 0.014, 2.1e-7, 0)] == [
        "0,087",
        "0,126",
        "0,014",
        "2,1·10⁻⁷",
        "0",
    ]
    assert [numbers.exact(x) for x in (50000623.0, -0.1 - 0.2, 250.0)] == ["50000623", "−0,3", "250"]
    assert [numbers.dof(dof) for dof in (None, 9.96, 4 - 1e-15)] == ["∞", "9,9", "4"]
    with translation.override("en"):
        assert numbers.estimate(250, 0.126) == "250.000"


def test_each_component_shows_its_arithmetic():
    assert [part.arithmetic for part in display_of(case("ri-6-2-flask")).rows[0].components] == [
        "u = 0,15/√3 = 0,087",
        "u = 0,014",
        "a = V_0·3·2,1·10⁻⁴ = 0,1575; u = 0,1575/√3 = 0,091",
    ]


def test_a_power_of_ten_stays_one_number():
    assert as_typed("x1e3/2e-3") == "x1e3/(2·10⁻³)"


@pytest.mark.parametrize(
    ("formula", "layout"),
    [
        ("a*b/(c*d)", "[a·b|c·d]"),
        ("a/b/c", "[a|b·c]"),
        ("a/b*(c + d)/e", "[a|b]·[c+d|e]"),
        ("(a + b)*(c + d)/e", "[(a+b)·(c+d)|e]"),
        ("a - (b - c)", "a−(b−c)"),
        ("a*-b", "a·(−b)"),
        ("a - -b*c", "a−(−b·c)"),
        ("(-a)^2", "(−a)2"),
        ("(a/b)^2", "([a|b])2"),
        ("a/(b + c)/d", "[a|(b+c)·d]"),
    ],
)
def test_brackets_and_fractions_keep_the_meaning(formula, layout):
    def flat(node):
        if node.tag == "mfrac":
            return f"[{flat(node[0])}|{flat(node[1])}]"
        return (node.text or "") + "".join(map(flat, node))

    assert flat(ElementTree.fromstring(f"<m>{''.join(pieces_of(parse_expression(formula)))}</m>")) == layout


def test_a_letter_that_the_mathematical_font_lacks_falls_back_to_text():
    assert "<svg" in typeset_equation("y = Ап/2")
    assert "y = Әғ/2" in re.sub("<[^>]*>", "", typeset_equation("y = Әғ/2"))


def test_derivatives_go_through_the_other_equations():
    display = display_of(case("quam-a2-sodium-hydroxide"))
    assert 'aria-label="-1000*P*rep/(M*V)"' in derivative_formulas(display.budget, display.result)["m_tare"]


def test_a_tower_of_powers_has_no_formula_but_does_not_hang():
    display = display_of(budget("y = x + x*(1/9)^9^9"))
    assert derivative_formulas(display.budget, display.result) == {}


def test_a_name_in_a_chart_stays_text():
    chart = display_of(budget("y = x", quantity("x", 1, normal(1), name=r"<script>$\bad{$"))).chart
    assert "<script>" not in chart
    assert r"&lt;script&gt;$\bad{$" in chart


@pytest.mark.parametrize(
    ("value", "expanded", "written"),
    [
        ("0.00012", "0.00005", (["0,00012", "0,00005"], "")),
        ("0.000000001230", "0.000000000010", (["1,230", "0,010"], "·10⁻⁹")),
        ("0.00000000", "0.00000012", (["0,0", "1,2"], "·10⁻⁷")),
        ("-602210000000000", "120000000000", (["−6,0221", "0,0012"], "·10¹⁴")),
        ("1000000000.5", "1.2", (["1000000000,5", "1,2"], "")),
    ],
)
def test_a_statement_shares_one_power_of_ten(value, expanded, written):
    assert numbers.with_one_power(value, expanded) == written


_SUM = "+".join(f"x_{number}" for number in range(40))


@pytest.mark.parametrize(
    "formula",
    ["a*(S)/(S)/b*c", "a-(S)", "(S)*a*b/c", "sqrt(S)*a/b", "-(S)^2/a", "a/(b*(S))", "root(S; 3)/abs(S)", "a*(S)*b/c"],
)
def test_a_long_formula_breaks_into_short_pieces_that_mean_the_same(formula):
    expression = parse_expression(formula.replace("S", _SUM))
    pieces = pieces_of(expression)
    assert max(len(re.sub("<[^>]*>", "", piece)) for piece in pieces) < 70

    def read(node):
        parts = [read(child) for child in node]
        patterns = {"msub": "{}_{}", "msup": "{}^({})", "mfrac": "(({})/({}))"}
        return patterns[node.tag].format(*parts) if node.tag in patterns else node.text or "".join(parts)

    text = re.sub(
        r"\|(.*?)\|", r"abs(\1)", read(ElementTree.fromstring(f"<m>{''.join(pieces)}</m>")).replace("√", "sqrt")
    )
    values = {symbol: 1.1 + place / 7 for place, symbol in enumerate(expression.symbols)}
    assert parse_expression(text).trace(values)[-1] == pytest.approx(expression.trace(values)[-1])
