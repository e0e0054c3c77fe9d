"""Simulated laboratories again, this time with their budgets drafted from stored records."""

import numpy as np
import pytest

from budgets.engine import evaluate
from tests import laboratories

COUNT = 400


def data_of(study):
    """As a person stores it. The draft has to choose its scale and its estimate."""
    return {key: given for key, given in study.items() if key not in ("relative", "estimate")}


@pytest.fixture
def draft_for(api, procedure, stored):
    def draft(laboratory):
        for study in laboratory.studies:
            for entry in study.get("rounds", ()):
                api("analyst", "POST", "rounds/", {"procedure": procedure.pk, "date": "2025-01-01", **entry})
            if study["kind"] != "proficiency":
                stored(data_of(study))
        route = f"procedures/{procedure.pk}/draft/"
        choices = api("analyst", "GET", route).json()["approaches"]["nordtest"]["choices"]
        answers = {"value": laboratory.result, "treatment": laboratory.treatment, "reason": "…"}
        return api("analyst", "POST", route, choices | answers).json()["document"]

    return draft


def with_data_of(laboratory, document):
    """One draft serves every laboratory, since a draft follows its evidence. Storing them all would take minutes."""
    reading, *terms = document["inputs"]
    reading["value"] = float(laboratory.result)
    for term, study in zip(terms, laboratory.studies, strict=True):
        [component] = term["components"]
        component["study"] = data_of(study) | component["evidence"].get("set", {})
    return document


@pytest.mark.sweep
@pytest.mark.parametrize(
    "simulate",
    [
        laboratories.corrected_by_reference_material,
        laboratories.nordtest_by_recoveries,
        laboratories.nordtest_by_rounds,
        laboratories.nordtest_by_rounds_about_zero,
    ],
    ids=lambda simulate: simulate.__name__,
)
def test_a_drafted_interval_covers_the_true_value(simulate, draft_for):
    random = np.random.default_rng(7)
    document = draft_for(simulate(random))
    # The budget stands at each laboratory's own result, so the check of its range would only take time.
    del document["scope"]
    results = [evaluate(with_data_of(simulate(random), document)) for _laboratory in range(COUNT)]
    covered = np.mean([abs(result["value"] - laboratories.TRUE_VALUE) <= result["expanded"] for result in results])
    print(f"\n{simulate.__name__}: {100 * covered:.1f} %")
    assert 0.925 <= covered <= 0.995
