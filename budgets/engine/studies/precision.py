"""Studies of precision."""

import math

from budgets.engine.document.study import Anova, Collaborative, Duplicates, Replicates
from budgets.engine.studies.statistics import (
    Figures,
    Summary,
    chi_squared_limit,
    deviations,
    difference,
    f_limit,
    grubbs,
    mean,
    offsets,
    outcome,
    satterthwaite,
    scale_of,
    standard_deviation,
)
from budgets.engine.warning_texts import Caution, caution

_FEWEST_PAIRS_FOR_A_TREND = 8
_GROWTH = 3


def replicates(study: Replicates, warnings: list[Caution]) -> Figures:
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


def duplicates(study: Duplicates, warnings: list[Caution]) -> Figures:
    """QUAM A4."""
    means = [first / 2 + second / 2 for first, second in study.pairs]
    differences = [
        difference(*pair) / scale_of(centre, study.relative, f"pairs.{index}")
        for index, (pair, centre) in enumerate(zip(study.pairs, means, strict=True))
    ]
    s, n = standard_deviation(differences), len(differences)
    by_level = [own for _level, own in sorted(zip(map(abs, means), differences, strict=True))]
    low, high = (math.hypot(*half) for half in (by_level[: n // 2], by_level[-(n // 2) :]))
    if n >= _FEWEST_PAIRS_FOR_A_TREND and max(low, high) > _GROWTH * min(low, high) > 0:
        warnings.append(caution("scatter_depends_on_level"))
    return {
        **outcome(None, s / math.sqrt(2), n - 1, study.relative),
        "n": n,
        "s_differences": s,
        "means": means,
        "differences": differences,
        "grubbs": grubbs(differences, warnings),
    }


def anova(study: Anova, warnings: list[Caution]) -> Figures:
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
        warnings.append(caution("negative_variance"))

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
        "grubbs": grubbs(residuals, warnings) if min(sizes) > 2 else None,
    }


def collaborative(study: Collaborative, warnings: list[Caution]) -> Figures:
    """QUAM 7.6 and A6."""
    u, is_consistent, ratio, critical = study.s_R, None, None, None
    if study.s_r and study.s_lab is not None and study.n_lab:
        ratio, critical = (study.s_lab / study.s_r) ** 2, chi_squared_limit(study.n_lab - 1)
        if not (is_consistent := ratio <= critical):
            u = math.sqrt(study.s_R**2 - study.s_r**2 + study.s_lab**2)
            warnings.append(caution("poor_repeatability"))
    else:
        warnings.append(caution("repeatability_unchecked"))
    figures = {"repeatability_consistent": is_consistent, "ratio": ratio, "ratio_critical": critical}
    return {**outcome(None, u, math.inf, study.relative), **figures}
