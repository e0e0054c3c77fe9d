"""Studies of precision."""

import math
from statistics import median

from budgets.engine.document.study import Anova, Collaborative, Duplicates, Replicates
from budgets.engine.studies.outliers import cochran, grubbs, reading_step
from budgets.engine.studies.statistics import (
    SIGNIFICANCE,
    Figures,
    Summary,
    chi_squared_limit,
    deviations,
    difference,
    f_limit,
    mean,
    offsets,
    outcome,
    root_mean_square,
    satterthwaite,
    scale_of,
    standard_deviation,
    t_test,
)
from budgets.engine.warning_texts import ResultWarning, warning_of

_FEWEST_PAIRS_FOR_A_TREND = 8
# Where the halves of the pairs differ less than this, one u for both is within about a fifth of each.
_GROWTH = 1.5
_FEWEST_OF_ONE_SIGN = 4


def replicates(study: Replicates, warnings: list[ResultWarning]) -> Figures:
    """RI 5.2."""
    centre, s, n = Summary.of(study)
    mean_of = study.mean_of or n
    u = s / math.sqrt(mean_of) / scale_of(centre, study.relative)
    test = grubbs(study.values, warnings)
    return {
        **outcome(centre, u, n - 1, study.relative),
        "n": n,
        "mean": centre,
        "s": s,
        "mean_of": mean_of,
        "grubbs": test,
    }


def duplicates(study: Duplicates, warnings: list[ResultWarning]) -> Figures:
    """QUAM A4; or pooled, √(Σd²/2n), which does not depend on the order within a pair."""
    means = [first / 2 + second / 2 for first, second in study.pairs]
    scales = [scale_of(centre, study.relative, f"pairs.{index}") for index, centre in enumerate(means)]
    differences = [difference(*pair) / scale for pair, scale in zip(study.pairs, scales, strict=True)]
    s, rms, n = standard_deviation(differences), root_mean_square(differences), len(differences)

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
    spread, dof, outlier_test = (rms, n, cochran) if estimate == "pooled" else (s, n - 1, grubbs)
    return {
        **outcome(None, spread / math.sqrt(2), dof, study.relative),
        "n": n,
        "estimate": estimate,
        "s_differences": s,
        "rms_differences": rms,
        "means": means,
        "differences": differences,
        "grubbs": outlier_test(differences, warnings, median(steps)),
    }


def _depends_on_level(means: list[float], differences: list[float], steps: list[float]) -> bool:
    """A two-sided F test of the lower half of the pairs against the upper."""
    if (n := len(means)) < _FEWEST_PAIRS_FOR_A_TREND:
        return False
    by_level, half = sorted(range(n), key=lambda index: abs(means[index])), n // 2
    # Results that are written alike may still differ by their rounding.
    sizes = [abs(differences[index]) or steps[index] / math.sqrt(12) for index in by_level]
    smaller, larger = sorted(map(root_mean_square, (sizes[:half], sizes[-half:])))
    return any(differences) and larger > smaller * max(_GROWTH, math.sqrt(f_limit(half, half, SIGNIFICANCE / 2)))


def anova(study: Anova, warnings: list[ResultWarning]) -> Figures:
    """One-way, with unequal groups by the effective size n₀ (QUAM 7.7.2)."""
    values, sizes = [value for group in study.groups for value in group], [len(group) for group in study.groups]
    n, centre = len(values), mean(values)
    dof_between, dof_within = len(sizes) - 1, n - len(sizes)
    n0 = (n - sum(size * size for size in sizes) / n) / dof_between
    shifts = [mean(offsets(group, values[0])) for group in study.groups]
    shift = mean(offsets(values, values[0]))
    residuals = [own for group in study.groups for own in deviations(group)]
    ms_between = math.fsum(size * (own - shift) ** 2 for size, own in zip(sizes, shifts, strict=True)) / dof_between
    ms_within = math.fsum(own * own for own in residuals) / dof_within
    if ms_between < ms_within:
        warnings.append(warning_of("negative_variance"))

    # Each part's variance as multiples of the two mean squares.
    between = (1 / n0, -1 / n0) if ms_between >= ms_within else (0.0, 0.0)
    parts = {
        "between": between,
        "within": (0, 1 / study.mean_of),
        "total": (between[0], between[1] + 1 / study.mean_of),
    }
    terms = [(parts[study.part][0] * ms_between, dof_between), (parts[study.part][1] * ms_within, dof_within)]
    u = math.sqrt(max(sum(variance for variance, _dof in terms), 0)) / scale_of(centre, study.relative)
    return {
        **outcome(centre, u, satterthwaite(terms), study.relative),
        "n": n,
        "n0": n0,
        "mean": centre,
        "group_means": [values[0] + own for own in shifts],
        "ms_between": ms_between,
        "ms_within": ms_within,
        "f": ms_between / ms_within if ms_within else None,
        "f_critical": f_limit(dof_between, dof_within),
        "s_within": math.sqrt(ms_within),
        "s_between": math.sqrt(max(ms_between - ms_within, 0) / n0),
        "grubbs": grubbs(residuals, warnings, reading_step(values)) if min(sizes) > 2 else None,
    }


def collaborative(study: Collaborative, warnings: list[ResultWarning]) -> Figures:
    """QUAM 7.6 and A6."""
    u, is_consistent, ratio, critical = study.s_R, None, None, None
    if study.s_r and study.s_lab is not None and study.n_lab:
        ratio, critical = (study.s_lab / study.s_r) ** 2, chi_squared_limit(study.n_lab - 1)
        if not (is_consistent := ratio <= critical):
            u = math.sqrt(study.s_R**2 - study.s_r**2 + study.s_lab**2)
            warnings.append(warning_of("poor_repeatability"))
    else:
        warnings.append(warning_of("repeatability_unchecked"))
    figures = {"repeatability_consistent": is_consistent, "ratio": ratio, "ratio_critical": critical}
    return {**outcome(None, u, math.inf, study.relative), **figures}
