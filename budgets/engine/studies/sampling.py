"""The uncertainty of sampling (RI 6.1; QUAM A4.6)."""

import math
from collections.abc import Callable

import numpy as np

from budgets.engine.document.study import Gy, Inhomogeneity, Sampling, Variogram
from budgets.engine.propagation.shapes import Array
from budgets.engine.studies.statistics import Figures, deviations, mean, offsets, outcome, satterthwaite, scale_of
from budgets.engine.warning_texts import ResultWarning, warning_of

_FEWEST_TARGETS = 8
_NUGGET_LAGS = 5
# Huber's estimate: where values are clipped, what clipping leaves of a normal variance, and σ over the MAD.
_CLIP, _CLIPPED_VARIANCE, _PER_MAD = 1.5, 0.7785, 1.483
_MOST_ROUNDS = 2000

# From groups, a row each: their centres, and the scale within them.
Estimator = Callable[[Array], tuple[Array, float]]


def _classical(groups: Array) -> tuple[Array, float]:
    return groups.mean(axis=1), math.sqrt(groups.var(axis=1, ddof=1).mean())


def _robust(groups: Array) -> tuple[Array, float]:
    """Its scale is 0 where so many values agree that all the others are taken for outliers."""
    count, n = groups.shape
    centres, noise = np.median(groups, axis=1, keepdims=True), 1e-13 * float(np.ptp(groups))
    gaps = np.diff(np.sort(groups, axis=1), axis=1)
    if not (gaps := gaps[gaps > 1e4 * noise]).size:
        return centres[:, 0], 0.0
    s = _PER_MAD * float(np.median(np.abs(groups - centres)))
    # Where most duplicates agree exactly the MAD is 0, and the iteration could not leave it.
    s = s if s > 1e4 * noise else _classical(groups)[1]
    for _round in range(_MOST_ROUNDS):
        reach = _CLIP * s * math.sqrt(1 - 1 / n)
        clipped = np.clip(groups, centres - reach, centres + reach)
        before, s_before, centres = centres, s, clipped.mean(axis=1, keepdims=True)
        s = math.sqrt(np.square(clipped - centres).sum() / (_CLIPPED_VARIANCE * count * (n - 1)))
        if max(abs(s - s_before), np.abs(centres - before).max()) <= noise:
            break
    # Unless two different values lie within its reach, the scale is still on its way to 0.
    return centres[:, 0], s if 2 * _CLIP * s >= gaps.min() else 0.0


def _nested(values: list[float], estimator: Estimator) -> Figures:
    """Three levels in turn: analyses in a sample, samples in a target, and targets."""
    fallbacks = []

    def estimated(level: str, groups: Array) -> tuple[Array, float]:
        centres, s = estimator(groups)
        if not s and (classical := _classical(groups))[1] > 1e-9 * np.ptp(groups):
            fallbacks.append(level)
            return classical
        return centres, s

    samples, s1 = estimated("analysis", np.reshape(offsets(values, values[0]), (-1, 2)))
    targets, s2 = estimated("sampling", samples.reshape(-1, 2))
    [shift], s3 = estimated("between", targets.reshape(1, -1))
    centre, s_sampling = values[0] + float(shift), math.sqrt(max(s2 * s2 - s1 * s1 / 2, 0))
    parts = {"between": math.sqrt(max(s3 * s3 - s2 * s2 / 2, 0)), "sampling": s_sampling, "analysis": s1}
    total, s_measurement = math.hypot(*parts.values()), math.hypot(s_sampling, s1)
    expanded = {"": s_measurement, "_sampling": s_sampling, "_analysis": s1}
    return {
        "mean": centre,
        **{f"s_{name}": s for name, s in parts.items()},
        "s_measurement": s_measurement,
        **{f"expanded{name}_relative": 2 * s / abs(centre) if centre else None for name, s in expanded.items()},
        "percent": {name: 100 * (s / total) ** 2 if total else 0.0 for name, s in parts.items()},
        "is_constrained": s2 * s2 < s1 * s1 / 2 or s3 * s3 < s2 * s2 / 2,
        "taken_as_classical": fallbacks,
    }


def sampling(study: Sampling, warnings: list[ResultWarning]) -> Figures:
    values, count = [value for target in study.targets for sample in target for value in sample], len(study.targets)
    estimates = {"classical": _nested(values, _classical), "robust": _nested(values, _robust)}
    chosen = estimates[study.estimate]
    if chosen["is_constrained"]:
        warnings.append(warning_of("negative_variance"))
    if chosen["taken_as_classical"]:
        warnings.append(warning_of("robust_scale_zero"))
    if count < _FEWEST_TARGETS:
        warnings.append(warning_of("few_targets", count=count, needed=_FEWEST_TARGETS))
    half, sampled = chosen["s_analysis"] ** 2 / 2, chosen["s_sampling"] ** 2
    if sampled:
        dof = satterthwaite([(sampled + half, count), (half if study.part == "measurement" else -half, 2 * count)])
    else:
        dof = 2 * count if study.part == "measurement" else count
    u = chosen[f"s_{study.part}"] / scale_of(chosen["mean"], study.relative)
    logarithmic = _nested([math.log(value) for value in values], _classical) if min(values) > 0 else None
    factor = math.exp(2 * logarithmic["s_measurement"]) if logarithmic else None
    return {**outcome(None, u, dof, study.relative), "n": count, **estimates, "uncertainty_factor": factor}


def inhomogeneity(study: Inhomogeneity, _warnings: list[ResultWarning]) -> Figures:
    n, p = study.portions, study.fraction
    centre = n * (p * study.level_1 + (1 - p) * study.level_2)
    s = math.sqrt(n * p * (1 - p)) * abs(study.level_1 - study.level_2)
    return {**outcome(None, s / scale_of(centre, True, "level_1"), math.inf, relative=True), "mean": centre, "s": s}


def gy(study: Gy, _warnings: list[ResultWarning]) -> Figures:
    a = study.content / study.content_in_particles
    constitution = (1 - a) ** 2 / a * study.density_particles + (1 - a) * study.density_matrix
    constant = study.shape * study.size_distribution * study.liberation * constitution
    u = math.sqrt(constant * study.diameter**3 * (1 / study.sample_mass - 1 / study.lot_mass))
    return {**outcome(None, u, math.inf, relative=True), "constitution": constitution, "sampling_constant": constant}


def variogram(study: Variogram, warnings: list[ResultWarning]) -> Figures:
    centre, n = mean(study.values), len(study.values)
    h = np.divide(deviations(study.values), scale_of(centre, True, "values"))
    # Σ(hᵢ₊ⱼ − hᵢ)² for every lag at once: the squares at both ends, less twice the autocorrelation.
    lags, squares = np.arange(1, n // 2 + 1), np.cumsum(h * h)
    products = np.fft.irfft(np.abs(np.fft.rfft(h, 2 * n)) ** 2)[lags]
    sums = np.maximum(squares[n - 1 - lags] + squares[-1] - squares[lags - 1] - 2 * products, 0)
    sums[:_NUGGET_LAGS] = [np.square(h[lag:] - h[:-lag]).sum() for lag in lags[:_NUGGET_LAGS]]
    levels = sums / (2 * (n - lags))
    slope, intercept = map(float, np.polyfit(lags[:_NUGGET_LAGS], levels[:_NUGGET_LAGS], 1))
    if study.left_out:
        warnings.append(warning_of("uneven_spacing"))
    if intercept < 0:
        warnings.append(warning_of("negative_variance"))
    nugget = max(intercept, 0.0)
    figures = {"n": n, "mean": centre, "variogram": levels.tolist(), "nugget": nugget, "line": [intercept, slope]}
    return {**outcome(None, math.sqrt(nugget), math.inf, relative=True), **figures}
