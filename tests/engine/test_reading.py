import json

import pytest

from budgets.engine import DocumentError, evaluate, read_document
from budgets.engine.document import yaml_reader
from budgets.engine.document.numbers import parse_number
from tests.documents import budget, normal, quantity, refusal


def code_of(content, name=""):
    with pytest.raises(DocumentError) as caught:
        read_document(content, name)
    return caught.value.problems[0].code


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,5", 1.5),
        ("2,1e-4", 2.1e-4),
        ("1 000,5", 1000.5),
        ("1\u00a0000\u00a0000", 1e6),
        (" −3,5 ", -3.5),
        ("2,1·10⁻⁴", 2.1e-4),
        ("2×10^3", 2000),
        ("0,000 15", 0.00015),
        (",5", 0.5),
        ("1,5Е-3", 0.0015),
    ],
)
def test_numbers_as_typed(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize(
    "text", ["", "-", "1,000.5", "1.2.3", "10 20", "nan", "inf", "1e999", "1_000", "5%", "2*105", "<0,01"]
)
def test_what_is_not_one_number(text):
    assert parse_number(text) is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_encodings(encoding):
    assert read_document("title: Колба\r\n".encode(encoding)) == {"title": "Колба"}


@pytest.mark.parametrize(
    "content",
    [
        "title: Колба".encode("cp1251"),
        "",
        "a: 1\na: 2",
        '{"a": 1, "a": 2}',
        "a: [10,1]",
        "a: {value: 1,5}",
        "a: [y = 2,5*x]",
        "a: !!python/object/apply:os.getcwd []",
        "a: *missing",
        "a: &loop [*loop]",
        "a: 1\n---\nb: 2",
        "a: [",
        "a: \x01",
    ],
)
def test_bad_text_is_syntax(content):
    assert code_of(content) == "syntax"


def test_a_broken_json_file_is_not_read_as_yaml():
    assert code_of('{"value": 1,5}', "a.json") == "syntax"


def test_yaml_scalars():
    text = "a: [NO, y, 010, 1e-2, '1,5', 1.5,2.5, 2024-01-02, ~, true]\nb: &b {u: 1}\nc: {<<: *b, k: 2}"
    assert read_document(text) == {
        "a": ["NO", "y", 10, 0.01, "1,5", 1.5, 2.5, "2024-01-02", None, True],
        "b": {"u": 1},
        "c": {"u": 1, "k": 2},
    }


def test_aliases_count_at_their_expanded_size():
    lines = ["a0: &a0 [x, x]"] + [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]" for i in range(1, 12)]
    assert code_of("\n".join(lines)) == "limit"


@pytest.mark.parametrize(
    "content", [b" " * (5 * 2**20 + 1), "[" * 100_000, "a: " + "[" * 5000], ids=["size", "json", "yaml"]
)
def test_size_and_depth(content):
    assert code_of(content) == "limit"


@pytest.mark.parametrize(
    "document",
    [
        budget("y = x0", *(quantity(f"x{i}", 1) for i in range(501))),
        budget([f"y{i} = x" for i in range(201)]),
        budget("y = x" + " + x" * 2600),
        budget("y = " + "(" * 101 + "x" + ")" * 101),
        budget("y = " + "-" * 101 + "x"),
        budget("y = " + "x^" * 101 + "x"),
        budget("y = x", quantity("x", 1, {"observations": [1] * 100_001})),
        budget("y = x", monte_carlo={"trials": 10**8 + 1}),
    ],
)
def test_past_a_limit(document):
    assert [code for code, _path in refusal(document)] == ["limit"]


def test_at_the_limits():
    assert evaluate(budget("y = " + "sqrt(" * 100 + "x" + ")" * 100))["value"] == 1
    assert evaluate(budget("y = x" + "+x" * 4999))["u"] == pytest.approx(500)
    symbols = [f"x{i}" for i in range(500)]
    wide = budget("y = " + "+".join(symbols), *(quantity(symbol, 1, normal(1)) for symbol in symbols))
    assert evaluate(wide)["u"] == pytest.approx(500**0.5)


@pytest.mark.parametrize(
    ("component", "key"),
    [
        (normal(1, half_width=2), "half_width"),
        ({"distribution": "normal", "expanded": 1}, "k"),
        ({"distribution": "normal", "expanded": 1, "k": 2, "probability": 0.95}, "probability"),
        ({"distribution": "normal", "expanded": 1, "probability": 95}, "probability"),
        ({"distribution": "t", "u": 1}, "dof"),
        ({"distribution": "curvilinear", "half_width": 1, "limit_half_width": 2}, "limit_half_width"),
        ({"observations": [1, 2], "resolution": 1}, "resolution"),
        ({"observations": [1, "два"]}, "observations.1"),
        (normal(True), "u"),
        (normal(float("nan")), "u"),
        (normal("x - 2"), "u"),
        (normal(1, dof=0), "dof"),
        (normal(1, name="a\x00"), "name"),
        ({"study": {"kind": "replicates"}}, "study.values"),
        ({"study": {"kind": "guess"}}, "study.kind"),
    ],
)
def test_a_fault_names_its_key(component, key):
    assert refusal(budget("y = x", quantity("x", 1, component))) == [("invalid", f"inputs.0.components.0.{key}")]


def test_all_faults_come_at_once():
    document = budget("y = x", quantity("x", "abc", normal(-1)), rounding={"digits": 3})
    assert [path for _code, path in refusal(document)] == [
        "inputs.0.value",
        "inputs.0.components.0.u",
        "rounding.digits",
    ]


@pytest.mark.parametrize("document", [None, 5, "text", [], {}, {"kind": []}, json.loads('{"\\ud800": 1}')])
def test_what_is_no_document(document):
    assert {code for code, _path in refusal(document)} == {"invalid"}


@pytest.mark.parametrize("series", ["[{}]", "\n- {}"])
@pytest.mark.parametrize("number", ["10.5", "'1 000,5'", "-1e-3"])
def test_the_early_count_of_a_series_stops_only_one_past_the_limit(series, number):
    def text(count):
        return "values: " + series.format((", " if "[" in series else "\n- ").join([number] * count))

    yaml_reader._refuse_long_series(text(100_000))
    with pytest.raises(DocumentError, match="100000"):
        yaml_reader._refuse_long_series(text(100_001))
