"""How trials are run: threads, adaptive counts, Sobol points and indices."""

import math

import numpy as np
import pytest
from scipy import special, stats

from budgets.engine import evaluate
from budgets.engine.evaluation import preview
from budgets.engine.propagation.monte_carlo.scrambles import Scrambles
from budgets.engine.propagation.monte_carlo.tally import PILOT_TRIALS, Sieve, Tally
from budgets.engine.propagation.streams import Stream
from tests.documents import budget, case, normal, quantity, rectangular, warned

A2 = "quam-a2-sodium-hydroxide"


def simulated(document, **settings):
    return evaluate({**document, "monte_carlo": settings})["monte_carlo"]


@pytest.mark.parametrize(
    "settings",
    [
        {"trials": 300_001, "indices": True},
        {"trials": "adaptive"},
        {"trials": 200_003, "sampling": "sobol"},
        {"trials": "adaptive", "sampling": "sobol"},
    ],
    ids=str,
)
def test_one_seed_gives_the_same_figures_on_any_number_of_threads(settings):
    one, two, five = (evaluate({**case(A2), "monte_carlo": settings}, threads=n) for n in (1, 2, 5))
    assert one == two == five
    assert one["monte_carlo"]["trials"] == settings["trials"] or settings["trials"] == "adaptive"


@pytest.mark.parametrize("probability", [0.3, 0.9545, 0.999])
@pytest.mark.parametrize(
    "draw",
    [
        lambda random, n: random.normal(1e6, 1, n),
        lambda random, n: random.exponential(1, n),
        lambda random, n: random.standard_cauchy(n),
        lambda random, n: np.maximum(random.normal(0, 1, n), 0),
    ],
    ids=["offset", "lopsided", "heavy tails", "many ties"],
)
def test_the_tails_give_the_intervals_of_a_full_sort(draw, probability):
    random, n = np.random.default_rng(3), 200_000
    sieve, values = Sieve.from_pilot(draw(random, PILOT_TRIALS), probability, n), draw(random, n)
    tally = Tally(sieve, n, (sieve.sift(block.copy(), True) for block in np.split(values, 10)))
    for tail in tally.tails:
        tail.sort()
    symmetric, shortest = tally.intervals_of_sorted_tails()
    ordered, q = np.sort(values), int(probability * n + 0.5)
    first = (n - q + 1) // 2 - 1
    assert symmetric == tally.symmetric_interval() == [ordered[first], ordered[first + q]]
    assert shortest[1] - shortest[0] == np.min(ordered[q:] - ordered[:-q])
    assert tally.moments() == pytest.approx((values.mean(), values.std(ddof=1)), rel=1e-9)


def test_an_adaptive_run_stops_once_its_figures_have_settled():
    coarse, fine = (simulated(budget("y = x", quantity("x", 0, normal(u))), trials="adaptive") for u in (1, 9))
    assert coarse["trials"] < fine["trials"]
    # δ is 0.05 for both; at u = 9 an end has a standard error of 25/√trials.
    assert max(fine["interval_errors"]) <= 0.025
    assert fine["interval"] == pytest.approx([-18, 18], abs=0.1)


def test_progress_can_stop_a_run():
    def stop(share):
        if share > 0.001:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        evaluate(budget("y = x", monte_carlo={"trials": 10**8}), progress=stop)


def test_each_scramble_is_still_a_net():
    points = Scrambles(np.array([1, 0, 2, 3]), 3, 1024, 256, Stream(1))
    blocks = [points.scores(start).reshape(4, 3, -1) for start in points.starts]
    shares = special.ndtr(np.concatenate(blocks, axis=2).astype(float))
    for scramble in range(3):
        for row in shares[:, scramble]:
            assert np.bincount((row * 64).astype(int)).tolist() == [16] * 64
        boxes = np.histogram2d(shares[0, scramble], shares[1, scramble], 32, [[0, 1], [0, 1]])[0]
        assert (boxes == 1).all()
    assert abs(np.corrcoef(shares[0, 0], shares[0, 1])[0, 1]) < 0.99


def test_sobol_points_are_steadier_and_know_their_error():
    runs = [simulated(case(A2), trials=2**14, sampling="sobol", seed=seed) for seed in range(30)]
    at_random = [simulated(case(A2), trials=2**14, seed=seed) for seed in range(30)]
    scatter, random_scatter = (np.std([run["interval"][1] for run in sample], ddof=1) for sample in (runs, at_random))
    assert scatter < random_scatter / 2
    assert 0.6 < np.mean([run["interval_errors"][1] for run in runs]) / scatter < 1.6


def test_sobol_points_with_a_zero_gradient():
    inputs = quantity("a", 0, normal(1)), quantity("b", 0, normal(1))
    figures = simulated(budget("y = a^2 + b^2", *inputs), trials=2**16, sampling="sobol")
    assert figures["interval"] == pytest.approx(stats.chi2(2).ppf([0.02275, 0.97725]), rel=0.01)
    assert (figures["mean"], figures["u"]) == pytest.approx((2, 2), rel=0.005)


@pytest.mark.parametrize("name", ["gum-h2-paired-readings", "full-correlation", "jcgm101-9-3-mass", "gum-h1-end-gauge"])
def test_both_samplings_give_one_interval(name):
    sobol, random = (simulated(case(name), trials=2**19, sampling=way)["interval"] for way in ("sobol", "random"))
    assert sobol == pytest.approx(random, abs=0.008 * (random[1] - random[0]), rel=0)


def test_sobol_indices_of_the_ishigami_function():
    inputs = [quantity(symbol, 0, rectangular(math.pi)) for symbol in "abc"]
    found = simulated(budget("y = sin(a) + 7*sin(b)^2 + 0.1*c^4*sin(a)", *inputs), trials=10**5, indices=True)[
        "indices"
    ]
    by_a, by_b, by_a_and_c = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * 8 / 225
    parts = {"a": (by_a, by_a + by_a_and_c), "b": (by_b, by_b), "c": (0, by_a_and_c)}
    for symbol, expected in parts.items():
        shares = np.divide(expected, by_a + by_b + by_a_and_c)
        assert (found[symbol]["first"], found[symbol]["total"]) == pytest.approx(shares, abs=0.002)


def test_correlated_inputs_get_no_indices():
    result = evaluate({**case("gum-h2-paired-readings"), "monte_carlo": {"trials": 20_000, "indices": True}})
    assert (result["monte_carlo"]["indices"], "no_indices" in warned(result)) == (None, True)


@pytest.mark.parametrize(
    ("name", "agreement"), [("quam-a7-lead-by-isotope-dilution", "confirmed"), ("quam-e3-2-ratio", "not_confirmed")]
)
def test_a_draft_has_a_quick_verdict(name, agreement):
    result = preview(case(name))
    assert (result["agreement"], result["quick_check"]["sampling"], "monte_carlo" in result) == (
        agreement,
        "sobol",
        False,
    )
