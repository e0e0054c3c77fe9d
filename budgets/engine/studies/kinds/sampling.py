"""Duplicate sampling: two samples of each target, each analysed twice (RI 6.1)."""

import math
from collections.abc import Callable
from typing import Annotated, Literal, NotRequired

import numpy as np
from pydantic import AfterValidator
from typing_extensions import TypedDict

from budgets.engine.document.fields import (
    Flag,
)
from budgets.engine.messages import Message as _
from budgets.engine.propagation.shapes import Array
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.lists import Pair, at_least, exactly_two
from budgets.engine.studies.result import StudyResult, outcome
from budgets.engine.studies.statistics import (
    offsets,
    satterthwaite,
    scale_of,
)
from budgets.engine.studies.study import Effect, Study
from budgets.engine.warning_texts import warning_of

_FEWEST_TARGETS = 8
# Huber's estimate: where values are clipped, what clipping leaves of a normal variance, and σ over the MAD.
_CLIP, _CLIPPED_VARIANCE, _PER_MAD = 1.5, 0.7785, 1.483
_MOST_ROUNDS = 2000

# From groups, a row each: their centres, and the scale within them.
Estimator = Callable[[Array], tuple[Array, float]]
Stage = Literal["between", "sampling", "analysis"]


class Sampling(Study):
    targets: Annotated[list[Annotated[list[Pair], AfterValidator(exactly_two)]], at_least(2)]
    part: Literal["measurement", "sampling"] = "measurement"
    estimate: Literal["classical", "robust"] = "classical"
    relative: Flag = False

    IS_FITTED = True

    @property
    def effects(self) -> set[Effect]:
        return {"sampling", "repeatability"} if self.part == "measurement" else {"sampling"}


class SamplingShares(TypedDict):
    """The shares of the whole variance, in per cent."""

    between: float
    sampling: float
    analysis: float


class SamplingEstimate(TypedDict):
    """A nested analysis of variance, classical or robust. Each relative U is None where the mean is 0."""

    mean: float
    s_between: float
    s_sampling: float
    s_analysis: float
    s_measurement: float
    expanded_relative: float | None
    expanded_sampling_relative: float | None
    expanded_analysis_relative: float | None
    percent: SamplingShares
    # A variance came out negative, and is taken as 0.
    is_constrained: bool
    # Where a robust s came out as 0. Results of the first release lack it.
    taken_as_classical: NotRequired[list[Stage]]


class SamplingResult(StudyResult):
    """Both estimates from `n` targets."""

    n: int
    classical: SamplingEstimate
    robust: SamplingEstimate
    # None unless every result is above 0.
    uncertainty_factor: float | None


def calculate(study: Sampling) -> SamplingResult:
    warnings: list[ResultWarning] = []
    values = [value for target in study.targets for sample in target for value in sample]
    count = len(study.targets)
    classical = _nested(values, _classical)
    robust = _nested(values, _robust)
    chosen = robust if study.estimate == "robust" else classical
    if chosen["is_constrained"]:
        warnings.append(warning_of("negative_variance"))
    if chosen["taken_as_classical"]:
        warnings.append(warning_of("robust_scale_zero"))
    if count < _FEWEST_TARGETS:
        warnings.append(warning_of("few_targets", count=count, needed=_FEWEST_TARGETS))

    with_analysis = study.part == "measurement"
    half = chosen["s_analysis"] ** 2 / 2
    sampled = chosen["s_sampling"] ** 2
    if sampled:
        dof = satterthwaite([(sampled + half, count), (half if with_analysis else -half, 2 * count)])
    else:
        dof = 2 * count if with_analysis else count
    s = chosen["s_measurement"] if with_analysis else chosen["s_sampling"]
    u = s / scale_of(chosen["mean"], study.relative)
    factor = None
    if min(values) > 0:
        logarithmic = _nested([math.log(value) for value in values], _classical)
        factor = math.exp(2 * logarithmic["s_measurement"])
    return {
        **outcome(study, None, u, dof),
        "n": count,
        "classical": classical,
        "robust": robust,
        "uncertainty_factor": factor,
        "warnings": warnings,
    }


def _classical(groups: Array) -> tuple[Array, float]:
    return groups.mean(axis=1), math.sqrt(groups.var(axis=1, ddof=1).mean())


def _robust(groups: Array) -> tuple[Array, float]:
    """Its scale is 0 where so many values agree that all the others are taken for outliers."""
    count, n = groups.shape
    centres = np.median(groups, axis=1, keepdims=True)
    noise = 1e-13 * float(np.ptp(groups))
    gaps = np.diff(np.sort(groups, axis=1), axis=1)
    gaps = gaps[gaps > 1e4 * noise]
    if not gaps.size:
        return centres[:, 0], 0.0
    s = _PER_MAD * float(np.median(np.abs(groups - centres)))
    # Where most duplicates agree exactly the MAD is 0, and the iteration could not leave it.
    s = s if s > 1e4 * noise else _classical(groups)[1]
    for _round in range(_MOST_ROUNDS):
        reach = _CLIP * s * math.sqrt(1 - 1 / n)
        clipped = np.clip(groups, centres - reach, centres + reach)
        before, s_before = centres, s
        centres = clipped.mean(axis=1, keepdims=True)
        s = math.sqrt(np.square(clipped - centres).sum() / (_CLIPPED_VARIANCE * count * (n - 1)))
        if max(abs(s - s_before), np.abs(centres - before).max()) <= noise:
            break
    # Unless two different values lie within its reach, the scale is still on its way to 0.
    return centres[:, 0], s if 2 * _CLIP * s >= gaps.min() else 0.0


def _nested(values: list[float], estimator: Estimator) -> SamplingEstimate:
    """Three stages in turn: analyses in a sample, samples in a target, and targets."""
    fallbacks: list[Stage] = []

    def estimated(stage: Stage, groups: Array) -> tuple[Array, float]:
        centres, s = estimator(groups)
        if not s:
            classical_centres, classical_s = _classical(groups)
            if classical_s > 1e-9 * np.ptp(groups):
                fallbacks.append(stage)
                return classical_centres, classical_s
        return centres, s

    samples, s1 = estimated("analysis", np.reshape(offsets(values, values[0]), (-1, 2)))
    targets, s2 = estimated("sampling", samples.reshape(-1, 2))
    [shift], s3 = estimated("between", targets.reshape(1, -1))
    centre = values[0] + float(shift)
    s_sampling = math.sqrt(max(s2 * s2 - s1 * s1 / 2, 0))
    s_between = math.sqrt(max(s3 * s3 - s2 * s2 / 2, 0))
    s_measurement = math.hypot(s_sampling, s1)
    s_total = math.hypot(s_between, s_sampling, s1)

    def expanded(s: float) -> float | None:
        return 2 * s / abs(centre) if centre else None

    def percent(s: float) -> float:
        return 100 * (s / s_total) ** 2 if s_total else 0.0

    return {
        "mean": centre,
        "s_between": s_between,
        "s_sampling": s_sampling,
        "s_analysis": s1,
        "s_measurement": s_measurement,
        "expanded_relative": expanded(s_measurement),
        "expanded_sampling_relative": expanded(s_sampling),
        "expanded_analysis_relative": expanded(s1),
        "percent": {"between": percent(s_between), "sampling": percent(s_sampling), "analysis": percent(s1)},
        "is_constrained": s2 * s2 < s1 * s1 / 2 or s3 * s3 < s2 * s2 / 2,
        "taken_as_classical": fallbacks,
    }


KIND = Kind(
    name="sampling",
    place=100,
    keys=Sampling,
    result=SamplingResult,
    calculate=calculate,
    notes={
        "robust_scale_zero": _(
            "So many results agree exactly that a robust standard deviation came out as 0. "
            "The classical one is taken in its place."
        ),
        "few_targets": _("The estimate rests on {count} sampling targets; at least {needed} are advised."),
    },
)
