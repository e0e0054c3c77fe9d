"""The result of a calibration line."""

from typing import NotRequired

from typing_extensions import TypedDict

from budgets.engine.studies.result import StudyResult


class LineReading(TypedDict):
    """The two parts of the u of a level x that is read from the line. They are missing where no x is given."""

    u_line_relative: float | None
    u_line: NotRequired[float]
    u_sample: NotRequired[float]


class LineCoefficients(TypedDict):
    """The slope and the intercept. Their u and the residual s are None where the points leave no scatter."""

    slope: float
    intercept: float
    u_slope: float | None
    u_intercept: float | None
    r_slope_intercept: float | None
    s_residual: float | None


class OneOfSeveralLines(TypedDict):
    """One of several calibrations. The one that `is_worst` gives s."""

    slope: float
    intercept: float
    s_residual: float | None
    largest_deviation: float
    accepted: bool
    is_worst: bool


class CalibrationLineResult(StudyResult, LineReading, LineCoefficients):
    """The line, how far its points lie from it, and the u of a level that is read from it."""

    n: int
    # (y − ŷ)/ŷ of each point; None where ŷ is 0.
    deviations: list[float | None]
    residuals: list[float]
    largest_deviation: float
    # The relative deviation to permit in routine work, and the level at which it is worked out.
    permitted_deviation: float | None
    permitted_at: float
    # x, ŷ, and the half-width of the line's 95 % band.
    band: list[list[float]]
    calibrations: list[OneOfSeveralLines] | None
