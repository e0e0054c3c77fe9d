"""Two results for each of many samples (QUAM A4)."""

import math
from statistics import median
from typing import Annotated, Literal, NotRequired

from budgets.engine.document.fields import (
    Flag,
)
from budgets.engine.messages import Message as _
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.lists import Pairs, at_least
from budgets.engine.studies.outliers import cochran, grubbs, reading_step
from budgets.engine.studies.result import OutlierTest, StudyResult, outcome
from budgets.engine.studies.statistics import (
    SIGNIFICANCE,
    difference,
    f_limit,
    mean,
    root_mean_square,
    scale_of,
    standard_deviation,
    t_test,
)
from budgets.engine.studies.study import Study
from budgets.engine.warning_texts import warning_of

_FEWEST_PAIRS_FOR_A_TREND = 8
# Where the halves of the pairs differ less than this, one u for both is within about a fifth of each.
_GROWTH = 1.5
_FEWEST_OF_ONE_SIGN = 4


class Duplicates(Study):
    pairs: Annotated[Pairs, at_least(2)]
    relative: Flag = False
    # If it is left out: from the differences, unless they lean to one side.
    estimate: Literal["differences", "pooled"] | None = None

    IS_PRECISION = True


class DuplicatesResult(StudyResult):
    """The u of one result, and the mean and the difference of each pair."""

    n: int
    # Results of the first release lack `estimate` and `rms_differences`.
    estimate: NotRequired[Literal["differences", "pooled"]]
    s_differences: float
    rms_differences: NotRequired[float]
    means: list[float]
    differences: list[float]
    grubbs: OutlierTest | None


def calculate(study: Duplicates) -> DuplicatesResult:
    """From the scatter of the differences; or pooled, √(Σd²/2n), which does not depend on the order within a pair."""
    warnings: list[ResultWarning] = []
    means = [first / 2 + second / 2 for first, second in study.pairs]
    scales = [scale_of(centre, study.relative, f"pairs.{index}") for index, centre in enumerate(means)]
    differences = [difference(*pair) / scale for pair, scale in zip(study.pairs, scales, strict=True)]
    n = len(differences)
    s = standard_deviation(differences)
    rms = root_mean_square(differences)

    has_offset = t_test(mean(differences), s / math.sqrt(n), n - 1)["significant"]
    has_one_sign = n >= _FEWEST_OF_ONE_SIGN and (min(differences) < 0) != (max(differences) > 0)
    estimate = study.estimate or ("pooled" if has_offset or has_one_sign else "differences")
    if has_offset and study.estimate != "pooled":
        warnings.append(warning_of("steady_offset"))
    if has_offset and estimate == "differences":
        warnings.append(warning_of("offset_left_out"))

    # A difference holds the rounding of two readings.
    step = math.sqrt(2) * reading_step(result for pair in study.pairs for result in pair)
    steps = [step / scale for scale in scales]
    if _depends_on_level(means, differences, steps):
        warnings.append(warning_of("scatter_depends_on_level"))
    if estimate == "pooled":
        spread, dof = rms, n
        outlier_test = cochran(differences, warnings, median(steps))
    else:
        spread, dof = s, n - 1
        outlier_test = grubbs(differences, warnings, median(steps))
    return {
        **outcome(study, None, spread / math.sqrt(2), dof),
        "n": n,
        "estimate": estimate,
        "s_differences": s,
        "rms_differences": rms,
        "means": means,
        "differences": differences,
        "grubbs": outlier_test,
        "warnings": warnings,
    }


def _depends_on_level(means: list[float], differences: list[float], steps: list[float]) -> bool:
    """A two-sided F test of the lower half of the pairs against the upper."""
    if (n := len(means)) < _FEWEST_PAIRS_FOR_A_TREND:
        return False
    by_level = sorted(range(n), key=lambda index: abs(means[index]))
    half = n // 2
    # Results that are written alike may still differ by their rounding.
    sizes = [abs(differences[index]) or steps[index] / math.sqrt(12) for index in by_level]
    smaller, larger = sorted(map(root_mean_square, (sizes[:half], sizes[-half:])))
    return any(differences) and larger > smaller * max(_GROWTH, math.sqrt(f_limit(half, half, SIGNIFICANCE / 2)))


KIND = Kind(
    name="duplicates",
    place=20,
    keys=Duplicates,
    result=DuplicatesResult,
    calculate=calculate,
    to_decide={
        "scatter_depends_on_level": _(
            "The differences at low and at high levels are unlike. Try relative or absolute differences, "
            "split the range, or fit u against level."
        ),
        "offset_left_out": _(
            "The scatter of the differences leaves out their steady offset, so u may be far too small. "
            "Take the pooled estimate."
        ),
    },
    notes={
        "steady_offset": _(
            "One result of a pair is steadily above the other, as when the smaller is always written first. "
            "The pooled estimate allows for that."
        ),
    },
)
