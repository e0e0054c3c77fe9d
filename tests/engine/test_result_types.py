"""The types of results say truly what the engine gives, now and as version 1.0, and mypy holds readers to them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from pydantic import TypeAdapter, ValidationError

from budgets.engine import evaluate
from budgets.engine.capability_of_budget import capability_of
from budgets.engine.evaluation import (
    evaluate_budget,
    evaluate_single_result,
    evaluate_study_document,
    preview,
    recalculated,
)
from budgets.engine.results.budget import BudgetResult
from budgets.engine.results.capability import CapabilityResult
from budgets.engine.results.stating import StatedResult
from budgets.engine.studies.result import StudyResult
from labuncert.environment import ROOT
from tests.documents import budget, cases, normal, quantity, rectangular, study

CASES = {f"{path.parent.name}/{path.stem}": json.loads(path.read_text("utf-8")) for path in cases("*/*.json")}
FROZEN = json.loads((Path(__file__).parents[1] / "releases/engine-1.0.json").read_text("utf-8"))["budgets"]
ADAPTERS = {shape: TypeAdapter(shape) for shape in (BudgetResult, CapabilityResult, StatedResult, StudyResult)}

LEVELS = [{"label": str(value), "inputs": {"x": {"value": value}}} for value in (1, 10, 100)]
EVERY_PART = budget(
    "y = x * z",
    quantity("x", 10, normal(0.1), normal(0.01, relative=True)),
    quantity("z", 1, rectangular(0.01)),
    points=LEVELS,
    cmc={"expanded": 0.3},
    target={"expanded": 0.5},
    replicates=[9.9, 10, 10.2],
    error_bounds=True,
    conformity={"bounds": {"lower": 0}, "limits": {"upper": 11}},
    accepted=[{"code": "below_cmc", "reason": "As it should be"}],
    monte_carlo={"trials": 4096, "indices": True},
)

MISSPELT = """
from budgets.engine.evaluation import evaluate_budget

result = evaluate_budget({})
print(result["expanded"], result["inputs"]["x"]["components"][0]["divisor"], result["warnings"][0]["message"])
print(result["expandid"])
print(result["inputs"]["x"]["components"][0]["diviser"])
print(result["warnings"][0]["mesage"])
"""


def documents_of(*kinds):
    named = {name: case["document"] for name, case in CASES.items() if "document" in case and "refused" not in case}
    return [pytest.param(document, id=name) for name, document in named.items() if document["kind"] in kinds]


def with_common_keys_of_studies(data):
    """A study's further keys are those of its kind, which the tests of studies hold to their types."""
    if isinstance(data, list):
        return [with_common_keys_of_studies(item) for item in data]
    if not isinstance(data, dict):
        return data
    if data.keys() >= StudyResult.__required_keys__:
        return {key: data[key] for key in StudyResult.__required_keys__}
    return {key: with_common_keys_of_studies(value) for key, value in data.items()}


def assert_is(shape, result):
    ADAPTERS[shape].validate_python(with_common_keys_of_studies(result), strict=True, extra="forbid")


def with_few_trials(document):
    if not document.get("monte_carlo") and (document.get("coverage") or {}).get("rule") != "monte_carlo":
        return document
    return {**document, "monte_carlo": {**(document.get("monte_carlo") or {}), "trials": 4096}}


@pytest.mark.parametrize("document", documents_of("budget"))
def test_a_budgets_result_and_its_preview_are_as_typed(document):
    assert_is(BudgetResult, evaluate_budget(with_few_trials(document)))
    assert_is(BudgetResult, preview(document))


@pytest.mark.parametrize("document", documents_of("result"))
def test_a_single_result_is_as_typed(document):
    assert_is(StatedResult, evaluate_single_result(document))


@pytest.mark.parametrize("path", cases("studies/*.json"), ids=lambda path: path.stem)
def test_a_studys_result_has_the_keys_that_all_share(path):
    document = json.loads(path.read_text("utf-8"))["document"]
    assert_is(BudgetResult if document["kind"] == "budget" else StudyResult, evaluate(document))


@pytest.mark.parametrize(
    "scope",
    [
        {"apply": "constant"},
        {"apply": "relative"},
        {"apply": "level"},
        {"apply": "ranges", "ranges": [{"range": [1, 100], "point": "10", "apply": "relative"}]},
        {"apply": "recalculate", "varies": "x"},
        {"apply": "model"},
    ],
    ids=lambda scope: scope["apply"],
)
def test_every_part_is_as_typed_under_each_way_of_applying(scope):
    assert_is(BudgetResult, evaluate_budget({**EVERY_PART, "scope": {"range": [1, 100], **scope}}))


@pytest.mark.parametrize("document", [budget("y = x"), EVERY_PART], ids=["one figure", "a table"])
def test_a_budgets_cmc_is_as_typed(document):
    assert_is(CapabilityResult, capability_of(document))


@pytest.mark.parametrize("name", FROZEN)
def test_a_result_of_the_first_engine_is_as_typed(name):
    assert_is(BudgetResult, FROZEN[name]["result"])


def test_a_result_of_the_first_engine_is_as_typed_once_recalculated():
    assert_is(BudgetResult, recalculated(FROZEN["simulated"]["document"], FROZEN["simulated"]["result"]))


def test_a_key_that_no_type_has_is_noticed_at_any_depth():
    result = evaluate_budget(budget("y = x"))
    result["inputs"]["x"]["components"][0]["diviser"] = 1.0
    with pytest.raises(ValidationError, match="diviser"):
        assert_is(BudgetResult, result)


@pytest.mark.parametrize(
    ("typed", "document"),
    [
        (evaluate_budget, EVERY_PART),
        (evaluate_single_result, {"format": "labuncert/1", "kind": "result", "value": 1, "u": 0.1}),
        (evaluate_study_document, study("replicates", values=[1, 2, 4])),
    ],
)
def test_a_typed_entry_point_gives_what_evaluate_does(typed, document):
    assert json.dumps(typed(document)) == json.dumps(evaluate(document))


def test_mypy_refuses_a_misspelt_key(tmp_path):
    reader = tmp_path / "misspelt.py"
    reader.write_text(MISSPELT, "utf-8")
    run = subprocess.run([sys.executable, "-m", "mypy", reader], cwd=ROOT, capture_output=True, text=True, check=False)
    errors = [line.partition(" error: ")[2] for line in run.stdout.splitlines() if reader.name in line]
    assert list(filter(None, errors)) == [
        'TypedDict "BudgetResult" has no key "expandid"  [typeddict-item]',
        'TypedDict "ComponentResult" has no key "diviser"  [typeddict-item]',
        'TypedDict "ResultWarning" has no key "mesage"  [typeddict-item]',
    ]
