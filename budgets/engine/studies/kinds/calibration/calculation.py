"""The fit of a calibration line, and the uncertainty of a level that is read from it."""

import math
from dataclasses import replace

import numpy as np

from budgets.engine.errors import DocumentError, within
from budgets.engine.messages import Message as _
from budgets.engine.propagation.shapes import Array, two_sided_quantile
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kinds.calibration.checks import (
    count_beyond_permitted,
    doubts,
    known_scatter,
    largest_deviation,
    permitted_deviations,
    relative_deviations,
)
from budgets.engine.studies.kinds.calibration.keys import Calibration
from budgets.engine.studies.kinds.calibration.result import (
    CalibrationLineResult,
    LineCoefficients,
    LineReading,
    OneOfSeveralLines,
)
from budgets.engine.studies.line import Line, fit_line
from budgets.engine.studies.result import StudyOutcome, outcome
from budgets.engine.studies.statistics import SIGNIFICANCE, in_quadrature, mean
from budgets.engine.warning_texts import warning_of

_BAND_POINTS = 30
_NOISE = 1e-12


def calculate(study: Calibration) -> CalibrationLineResult:
    warnings: list[ResultWarning] = []
    line, several = lines_of(study, warnings)
    needs_scatter = study.fits_its_scatter or (study.approach == "normative" and study.sample_readings)
    if line.s is None and needs_scatter:
        message = _("These points leave no scatter to estimate. Add standards.")
        raise DocumentError.of("invalid", message, "points" if study.points else "calibrations")
    # The mean line of several has the points of the worst, and those are judged against their own fit.
    judged = (
        line if several is None else fit_line(np.column_stack([line.x, line.y]).tolist(), study.line, study.weights)
    )
    warnings += doubts(study, judged)
    x = _working_point(study, line, warnings)
    scatter = known_scatter(study, line) if study.approach == "calculated" else line.scatter
    lowest = float(np.abs(line.x[line.x != 0]).min()) if x is None or study.standard_additions else x
    stated, reading = _at_point(study, line, x)
    return {
        **stated,
        **reading,
        "n": len(line.x),
        **_coefficients(study, line),
        "deviations": _listed(relative_deviations(judged)),
        "residuals": judged.residuals.tolist(),
        "largest_deviation": largest_deviation(judged),
        "permitted_deviation": _deviation_to_permit(line, lowest, scatter),
        "permitted_at": lowest,
        "band": _band(study, line, scatter, -x if x and study.standard_additions else None),
        "calibrations": several,
        "warnings": warnings,
    }


def lines_of(study: Calibration, warnings: list[ResultWarning]) -> tuple[Line, list[OneOfSeveralLines] | None]:
    """Several calibrations are taken as one: the mean coefficients, and the largest s among those that are accepted."""
    if study.calibrations is None:
        with within("points"):
            return fit_line(study.points or [], study.line, study.weights), None
    lines = []
    for index, points in enumerate(study.calibrations):
        with within("calibrations", index):
            lines.append(fit_line(points, study.line, study.weights))
    verdicts = [not count_beyond_permitted(study, line) for line in lines]
    accepted = [line for line, is_accepted in zip(lines, verdicts, strict=True) if is_accepted]
    if not accepted:
        raise DocumentError.of("invalid", _("No calibration keeps within the permitted deviation."), "max_deviation")
    if len(accepted) < len(lines):
        warnings.append(warning_of("calibration_not_accepted", count=len(lines) - len(accepted)))
    worst = max(accepted, key=lambda line: line.s or 0)
    slope = mean([line.slope for line in accepted])
    height = mean([line.at(worst.x_centre) for line in accepted])
    several: list[OneOfSeveralLines] = [
        {
            "slope": line.slope,
            "intercept": line.intercept,
            "s_residual": line.s,
            "largest_deviation": largest_deviation(line),
            "accepted": verdict,
            "is_worst": line is worst,
        }
        for line, verdict in zip(lines, verdicts, strict=True)
    ]
    return replace(worst, slope=slope, y_centre=height), several


def _working_point(study: Calibration, line: Line, warnings: list[ResultWarning]) -> float | None:
    if study.standard_additions:
        return -line.x_of(0.0) if study.at is None else study.at
    x = line.x_of(mean(study.signals)) if study.signals else study.at
    low, high = float(line.x.min()), float(line.x.max())
    if x is not None and not low - _NOISE * abs(low) <= x <= high + _NOISE * abs(high):
        warnings.append(warning_of("outside_levels", x=float(f"{x:.6g}"), low=low, high=high))
    return x


def _at_point(study: Calibration, line: Line, x: float | None) -> tuple[StudyOutcome, LineReading]:
    if x is None:
        return outcome(study, None, None, line.dof or math.inf), {"u_line_relative": None}
    terms = line_terms(study, line, x)
    u_line, _dof = in_quadrature(*terms)
    sample = sample_term(study, line, x)
    # The line's term and the sample's rest on one s, so they share its degrees of freedom.
    by_s = math.hypot(*(u for u, dof in (*terms, sample) if math.isfinite(dof)))
    u, dof = in_quadrature((by_s, line.dof or math.inf), *(term for term in (*terms, sample) if math.isinf(term[1])))
    reading: LineReading = {"u_line_relative": u_line / abs(x) if x else None, "u_line": u_line, "u_sample": sample[0]}
    return outcome(study, x, u, dof), reading


def sample_term(study: Calibration, line: Line, x: float) -> tuple[float, float]:
    """The uncertainty of x that comes from the scatter of the sample's own readings, with its degrees of freedom."""
    readings = study.sample_readings
    if not readings:
        return 0.0, math.inf
    if study.approach == "calculated":
        s = (study.u_y_relative or 0) * abs(line.at(x)) if study.u_y is None else study.u_y
        dof = math.inf
    elif line.power and x <= 0:
        message = _("With weights, the result must be above zero.")
        raise DocumentError.of("invalid", message, "signals" if study.signals else "at")
    else:
        s = (line.s or 0) * abs(x) ** (line.power / 2)
        dof = line.dof
    return s / math.sqrt(readings) / abs(line.slope), dof


def line_terms(study: Calibration, line: Line, x: float) -> list[tuple[float, float]]:
    """The uncertainty of x that comes from the line, and from the standards, each with its degrees of freedom."""
    where = -x if study.standard_additions else x
    if study.approach == "normative":
        from_line = float(permitted_deviations(study, np.array([x]))[0]) / 2 * abs(x), math.inf
    elif study.approach == "calculated":
        from_line = _spread(line, where, known_scatter(study, line)) / abs(line.slope), math.inf
    else:
        from_line = _spread(line, where, line.scatter) / abs(line.slope), line.dof
    if study.approach == "experimental":
        return [from_line]
    if study.u_x is None:
        standards = (study.u_x_relative or 0) * abs(x)
    else:
        standards = study.u_x * (1 if line.has_intercept else abs(x) * math.sqrt(len(line.x) / (line.x @ line.x)))
    return [from_line, (standards, math.inf)]


def _spread(line: Line, x: float, scatter: Array) -> float:
    """The standard deviation of ŷ(x)."""
    return float(np.hypot.reduce(np.abs(line.shares(x) * scatter)))


def _deviation_to_permit(line: Line, x: float, scatter: Array) -> float | None:
    """Twice the line's own term: the paper's limit for a deviation in routine work."""
    return 2 * _spread(line, x, scatter) / abs(line.slope * x) if x and scatter.any() else None


def scatter_pattern(study: Calibration, line: Line) -> Array:
    """The standard deviation of each signal, but for the factor s where the residuals give that."""
    return known_scatter(study, line) if study.approach == "calculated" else 1 / np.sqrt(line.weights)


def _coefficients(study: Calibration, line: Line) -> LineCoefficients:
    scatter = scatter_pattern(study, line)
    s = 1.0 if study.approach == "calculated" else line.s
    by_slope, by_intercept = line.slope_shares * scatter, line.shares(0.0) * scatter
    lengths = [float(np.hypot.reduce(np.abs(shares))) for shares in (by_slope, by_intercept)]
    u_slope, u_intercept = (None if s is None else s * length for length in lengths)
    r = float((by_slope / lengths[0]) @ (by_intercept / lengths[1])) if all(lengths) else None
    return {
        "slope": line.slope,
        "intercept": line.intercept,
        "u_slope": u_slope,
        "u_intercept": u_intercept,
        "r_slope_intercept": r,
        "s_residual": line.s,
    }


def _band(study: Calibration, line: Line, scatter: Array, reach_to: float | None) -> list[list[float]]:
    """x, ŷ, and the half-width of the line's 95 % band."""
    ends = line.x.tolist()
    if not line.has_intercept:
        ends.append(0.0)
    if reach_to is not None:
        ends.append(reach_to)
    dof = math.inf if study.approach == "calculated" else line.dof
    t = two_sided_quantile(1 - SIGNIFICANCE, dof) if dof else 0
    levels = np.linspace(min(ends), max(ends), _BAND_POINTS).tolist()
    return [[x, line.at(x), t * _spread(line, x, scatter)] for x in levels]


def _listed(numbers: Array) -> list[float | None]:
    return [number if math.isfinite(number) else None for number in numbers.tolist()]
