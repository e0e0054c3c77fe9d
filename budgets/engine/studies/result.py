"""What every study's result has, and what a component's result takes from its data."""

from typing_extensions import TypedDict

from budgets.engine.warning_texts import ResultWarning


class StudyOutcome(TypedDict):
    """The keys that a study's result begins with."""

    kind: str
    value: float | None
    # None where it depends on a level that the study does not give.
    u: float | None
    relative: bool
    # None where they are infinite.
    dof: float | None


class StudyResult(StudyOutcome):
    """What the result of every kind of study has. The kind's own keys stand before `warnings`."""

    warnings: list[ResultWarning]


class ComponentFigures(TypedDict, total=False):
    """What a component's result has beside its u, according to the way in which its size is given."""

    # From observations
    n: int
    mean: float
    s: float
    mean_of: int
    # From a study. Its u is in the study's unit and its value in the input's, both with any bias treated.
    study: StudyResult
    study_u: float
    study_value: float | None
    is_relative: bool
    # From a curvilinear distribution
    limit_half_width: float
