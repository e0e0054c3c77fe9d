import json

import pytest

from budgets.authoring.editor.fields import Choice, Points
from budgets.authoring.editor.layout import SECTIONS
from budgets.authoring.editor.pasted_numbers import split_readings
from budgets.authoring.editor.reading import PostedBudget
from budgets.authoring.editor.rendering import form_data
from budgets.display import document_fields
from budgets.engine.document.validation import parse_budget
from budgets.register.models import Revision
from labuncert import demo
from tests.documents import budget, case, cases, normal, quantity

EVERY_KEY = budget(
    "y = a + b + c",
    quantity(
        "a",
        "1 000,5",
        {"distribution": "triangular", "u": 1e-7, "id": "s", "category": "operator", "source": "a\nb", "type": "А"},
        {"distribution": "t", "u": 1, "dof": 3, "relative": True, "negative": True, "of_item": True},
        {"distribution": "curvilinear", "half_width": "a/10", "limit_half_width": 1},
        {"distribution": "gamma", "u": 1},
        {"observations": [1, 2.5], "mean_of": 1, "dof": 7},
    ),
    quantity("b", 0, normal(0, example=True), source="Паспорт", example=True),
    quantity("c", -0.1),
    quantity("t", 20, normal(1), sensitivity=0),
    correlations=[{"between": ["a", "b"], "r": 0, "source": "Опыт"}],
    coverage={"rule": "student", "probability": 0.99},
    rounding={"digits": 1, "up": True},
    monte_carlo={"trials": 5000, "seed": 2**62 + 1, "digits": 2, "sampling": "sobol", "indices": True},
    units="convert",
    negligible=[{"category": "operator", "name": "Параллакс", "reason": "Отсчет цифровой"}],
    points=[
        {"label": "низ", "inputs": {"a": {"value": 2}, "b": {"components": []}}},
        {"inputs": {"b": {"value": 1, "components": [normal(2), {"observations": [1, 2]}]}}},
    ],
    error_bounds=True,
    scope={
        "range": [0.5, 10],
        "matrix": "Вода",
        "apply": "ranges",
        "reporting_limit": 0.5,
        "ranges": [{"range": [0.5, 2], "point": "низ"}, {"range": [2, 10], "apply": "relative", "point": "2"}],
    },
    target={"expanded_relative": 0.007},
    replicates=[1.5, 2],
    conformity={
        "limits": {"lower": -1, "upper": 1},
        "bounds": {"lower": 0, "upper": 100, "approach": "bayesian"},
        "rule": "non_binary",
        "guard": 0,
    },
)
OTHER_KEYS = budget(
    "y = x", monte_carlo={"trials": "adaptive"}, target={"expanded": 1}, scope={"apply": "model", "reading": "x"}
)
_CASES = [json.loads(path.read_text("utf-8")) for path in cases("*/*.json")]
DOCUMENTS = [
    EVERY_KEY,
    OTHER_KEYS,
    *(demo.read(f"budgets/{path.name}") for path in sorted((demo.FOLDER / "budgets").glob("*.yaml"))),
    *(item["document"] for item in _CASES if "expect" in item and item.get("document", {}).get("kind") == "budget"),
]


@pytest.fixture
def post(browser_of, budget_in):
    """Posts the flask's form with some fields changed. Its input is g0, and its components g1 to g3."""
    url, browser = f"/budgets/{budget_in('draft').pk}/edit/", browser_of("analyst")

    def send(action, changes=()):
        return browser.post(
            url, {**dict(form_data(case("ri-6-2-flask")).lists()), "action": action, "seen": "1.1", **dict(changes)}
        )

    send.page = lambda: browser.get(url).text
    return send


@pytest.mark.parametrize("document", DOCUMENTS, ids=range(len(DOCUMENTS)))
def test_a_document_passes_through_the_form_whole(document):
    assert parse_budget(PostedBudget(form_data(document)).document) == parse_budget(document)


def test_standards_that_are_no_pairs_are_still_shown():
    assert Points("study.points").show([1, [2, 3]]) == "1\n2; 3"


def stored_fields(kinds):
    """A shortcut's fields are not stored, so no comparison meets them."""
    for kind in kinds:
        yield from (*kind.fields, *kind.extras)
        for items in kind.lists:
            yield from stored_fields(items.plain.values())


def test_every_field_has_its_label_and_choices_for_the_comparison_of_revisions():
    fields = list(stored_fields(SECTIONS.values()))
    assert {field.key for field in fields} == document_fields.LABELS.keys()
    choices = [field for field in fields if isinstance(field, Choice)]
    assert {field.key for field in choices} == document_fields.CHOICES.keys()
    for field in choices:
        assert field.choices.items() <= document_fields.CHOICES[field.key].items()


@pytest.mark.parametrize(
    "text", ["10,1\r\n10,4\r\n\r\n9,8\r\n", "10,1\t10,4\t9,8", "10,1; 10,4; 9,8;", "10,1 10,4 9,8", "10,1, 10,4, 9,8"]
)
def test_pasted_readings(text):
    assert split_readings(text) == ["10,1", "10,4", "9,8"]


def test_spaces_inside_readings():
    assert split_readings("1 000,5\n1\u00a0234,5") == ["1 000,5", "1\u00a0234,5"]


@pytest.mark.parametrize("text", ["1\t10,1\n2\t10,4", "1 10,1\n2 10,4", "101 102 103", "1 234,5\n1 235,5"])
def test_readings_that_could_be_read_two_ways_are_asked_about(text):
    with pytest.raises(ValueError, match="строк"):
        split_readings(text)


def test_a_preview_calculates_and_stores_nothing(post):
    answer = post("preview", {"g0.value": "100,0"}).json()
    assert "(100,00 ± 0,19)" in answer["panel"]
    assert (answer["notes"]["g1"].splitlines()[0], answer["symbols"]) == ("u = 0,15/√3 = 0,087", ["V_0"])
    assert "прямоугольное, так как известны только границы" in answer["notes"]["g1"]
    assert Revision.objects.get().version == 1


def test_a_fault_stands_beside_its_field_and_the_text_is_kept(post):
    answer = post("submit", {"g0.value": "двести", "g1.half_width": "", "model": "V = V_0 +* t"}).json()
    faults = {fault["field"]: fault["message"] for fault in answer["faults"]}
    assert faults.keys() == {"g0.value", "g1.half_width", "model"}
    assert faults["g0.value"] == "«двести» — не число."
    assert (answer["symbols"], "redirect" in answer) == (["V_0", "t"], False)
    assert 'value="двести"' in post.page()
    assert 'name="g1.half_width"' in post.page()
    assert Revision.objects.values_list("status", "result").get() == ("draft", None)


def test_the_second_editor_is_told_and_keeps_their_text(post):
    assert post("save", {"title": "Первый"}).json()["seen"] == "1.2"
    second = post("save", {"title": "Второй"})
    assert (second.status_code, second.json()["document"]["title"]) == (409, "Второй")
    assert Revision.objects.get().title == "Первый"
    post("overwrite", {"title": "Второй"})
    assert Revision.objects.get().title == "Второй"


def test_a_quantity_changed_twice_at_a_point_is_a_fault_and_is_kept():
    data = form_data(budget("y = x", points=[{"inputs": {"x": {"value": 2}, "z": {"value": 3}}}]))
    [name] = [name for name, text in data.items() if text == "z"]
    data[name] = "x"
    posted = PostedBudget(data)
    assert [fault.field for fault in posted.place([])] == [name]
    assert [text for key, text in form_data(posted.document).items() if key.endswith(".value")] == ["1", "2", "3"]
