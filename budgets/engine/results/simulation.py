"""What Monte Carlo trials say of a budget (JCGM 101)."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

CoverageVerdict = Literal["holds", "lopsided", "short"]


class TrialsHistogram(TypedDict):
    """The bulk of the trials, in bins of equal width."""

    range: list[float]
    counts: list[int]


class SobolIndices(TypedDict):
    """The share of the variance that an input causes alone, and with its interactions."""

    first: float
    total: float


class GumValidation(TypedDict):
    """The first-order interval, set against the simulated one (JCGM 101 8)."""

    gum_interval: list[float]
    gum_k: float
    # Between the low ends, and between the high ends.
    distances: list[float]
    tolerance: float
    confirms_gum: bool


class MonteCarloResult(GumValidation):
    """One simulation."""

    trials: int
    seed: int
    sampling: Literal["random", "sobol"]
    adaptive: bool
    # The count of trials in which the model had no value.
    outside_domain: int
    probability: float
    # `mean`, `u` and `k` are None where the tails are too heavy for them to exist.
    mean: float | None
    u: float | None
    interval: list[float]
    # The standard errors of the interval's ends, in an adaptive or a Sobol run.
    interval_errors: list[float] | None
    shortest: list[float]
    k: float | None
    histogram: TrialsHistogram
    # By symbol, where they were asked for. None where they cannot be found.
    indices: NotRequired[dict[str, SobolIndices] | None]


class CoverageCheckResult(TypedDict):
    """What the stated interval covers."""

    probability: float
    # The shares of the trials that fall on either side of it.
    below: float
    above: float
    verdict: CoverageVerdict
    k_needed: float | None
