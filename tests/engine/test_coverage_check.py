"""The coverage check against repeated sampling, in which each laboratory has readings and errors of its own."""

import numpy as np
import pytest

from budgets.engine import evaluate
from budgets.engine.evaluation import preview
from budgets.engine.propagation.coverage import printed_probability
from tests.documents import budget, case, normal, quantity, rectangular, refusal, warned


def covered_in_truth(k, count, half_width, laboratories=200_000):
    """A mean of readings with σ = 1, and a rectangular error."""
    draws = np.random.default_rng(3)
    readings = draws.normal(size=(laboratories, count))
    errors = readings.mean(axis=1) + draws.uniform(-half_width, half_width, laboratories)
    return np.mean(abs(errors) <= k * np.sqrt(readings.var(axis=1, ddof=1) / count + half_width**2 / 3))


def with_readings(count, half_width, **coverage):
    return preview(
        budget(
            "y = x", quantity("x", 0, normal(count**-0.5, dof=count - 1), rectangular(half_width)), coverage=coverage
        )
    )


@pytest.mark.parametrize(
    ("count", "half_width", "verdict"),
    [(2, 0, "short"), (3, 0, "short"), (11, 0, "short"), (30, 0.3, "holds"), (3, 4, "holds")],
)
def test_a_fixed_k_states_what_repeated_sampling_finds(count, half_width, verdict):
    result = with_readings(count, half_width, k=2)
    check = result["coverage_check"]
    assert (
        result["probability"]
        == check["probability"]
        == pytest.approx(covered_in_truth(2, count, half_width), abs=0.005)
    )
    assert (check["verdict"], "coverage_short" in warned(result)) == (verdict, verdict == "short")
    assert result["printed_probability"] == (0.95 if verdict == "holds" else round(check["probability"], 2))


@pytest.mark.parametrize("count", [2, 3, 6, 11])
def test_the_k_that_is_offered_covers(count):
    k = with_readings(count, 0, k=2)["coverage_check"]["k_needed"]
    assert covered_in_truth(k, count, 0) == pytest.approx(0.9545, abs=0.002)
    assert with_readings(count, 0, k=k, probability=0.9545)["coverage_check"]["verdict"] == "holds"


def test_honest_linear_budgets_are_seldom_found_short():
    draws, verdicts = np.random.default_rng(5), []
    for _number in range(150):
        components = [
            [normal(size), rectangular(size), normal(size, dof=int(draws.integers(1, 10)))][draws.integers(3)]
            for size in draws.lognormal(size=draws.integers(1, 6)).tolist()
        ]
        document = budget("y = x", quantity("x", 1, *components), monte_carlo={"trials": 1000})
        verdicts.append(evaluate(document)["coverage_check"]["verdict"])
    assert verdicts.count("holds") >= 0.93 * len(verdicts)


def test_ri_keeps_its_k_at_its_edge_and_says_so():
    result = with_readings(11, 0)
    assert (result["k"], result["printed_probability"], "coverage_short" in warned(result)) == (2, 0.93, True)


def test_a_model_that_is_flat_at_its_value_is_short_for_any_k():
    result = preview(budget("y = x^2", quantity("x", 0, normal(1))))
    assert (result["coverage_check"]["verdict"], result["coverage_check"]["k_needed"]) == ("short", None)
    assert preview(budget("y = x", quantity("x", 1)))["coverage_check"]["verdict"] == "holds"


def test_a_draft_has_the_verdict_that_its_submitted_revision_will():
    document = {**case("quam-e3-2-ratio"), "points": [{}], "monte_carlo": {"trials": 20_000, "seed": 9}}
    draft, submitted = preview(document), evaluate(document)
    assert draft["points"][0]["coverage_check"] == draft["coverage_check"] == submitted["coverage_check"]
    assert submitted["coverage_check"]["verdict"] == "lopsided"


def test_the_ends_of_a_range_are_checked_too():
    inputs = quantity("c", 2, normal(0.01, dof=2)), quantity("f", 1, normal(0.02))
    result = preview(
        budget("y = c*f", *inputs, coverage={"k": 2}, scope={"apply": "recalculate", "varies": "c", "range": [0.05, 2]})
    )
    [warning] = [warning for warning in result["warnings"] if warning["code"] == "coverage_short"]
    assert (result["coverage_check"]["verdict"], warning["params"]["level"]) == ("holds", 0.05)
    assert [row["printed_probability"] for row in result["scope"]["levels"][:: len(result["scope"]["levels"]) - 1]] == [
        0.82,
        0.95,
    ]


@pytest.mark.parametrize(
    ("probability", "intended", "printed"),
    [
        (1, 0.9545, 0.95),
        (0.94, 0.9545, 0.95),
        (0.82, 0.9545, 0.82),
        (0.99, 0.99, 0.99),
        (0.99731, 0.9973002039, 0.997),
        (1, 1, 0.9999),
    ],
)
def test_p_as_it_is_printed(probability, intended, printed):
    assert printed_probability(probability, intended) == printed


def test_a_reason_stands_beside_the_warning_that_it_accepts():
    accepted = [{"code": "unused_input", "reason": "Для справки"}]
    result = evaluate(budget("y = x", quantity("x", 1, normal(1)), quantity("z", 1), accepted=accepted))
    assert [warning["accepted"] for warning in result["warnings"]] == ["Для справки"]
    assert refusal(budget("y = x", accepted=[{"code": "unused", "reason": "…"}])) == [("invalid", "accepted.0.code")]
    assert refusal(budget("y = x", accepted=[{"code": "unused_input", "reason": " "}])) == [
        ("invalid", "accepted.0.reason")
    ]
