"""An untouched template gives a person nothing to worry about but its example figures."""

import pytest

from budgets.authoring.templates.catalogue import TEMPLATES
from budgets.engine import evaluate
from budgets.engine.claim.claim import Claim
from budgets.engine.document.validation import parse_budget
from budgets.engine.warning_texts import for_people


def warning_codes(result):
    return [warning["code"] for warning in for_people(result)]


@pytest.mark.parametrize("key", TEMPLATES)
def test_a_simulation_finds_nothing_wrong(key):
    result = evaluate({**TEMPLATES[key].document(), "monte_carlo": {"trials": 20000}})
    assert (warning_codes(result), result["coverage_check"]["verdict"]) == (["example_figures"], "holds")


@pytest.mark.parametrize("level", [0.1, 0.34, 2])
def test_photometry_follows_the_level_over_the_range_of_its_standards(level):
    document = TEMPLATES["photometry"].document()
    result = evaluate({**document, "monte_carlo": {"trials": 20000}})
    assert warning_codes(result) == ["example_figures"]
    at_level = TEMPLATES["photometry"].document()
    at_level["inputs"][0]["value"] = level
    assert Claim(parse_budget(document), result).at(level).u == pytest.approx(evaluate(at_level)["u"], rel=0.005)
