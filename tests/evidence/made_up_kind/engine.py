"""A made-up kind of study: u from the range of a series, taken as the width of a rectangle."""

import math

from budgets.engine.document.fields import Positive, Series
from budgets.engine.messages import Message as _
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.result import StudyResult, outcome
from budgets.engine.studies.study import Study
from budgets.engine.warning_texts import warning_of


class Spread(Study):
    values: Series
    margin: Positive = 1.0


class SpreadResult(StudyResult):
    """The range of the results."""

    width: float


def calculate(study: Spread) -> SpreadResult:
    width = max(study.values) - min(study.values)
    u = study.margin * width / math.sqrt(12)
    warnings = [warning_of("few_for_a_range")] if len(study.values) < 5 else []
    return {**outcome(study, None, u, math.inf), "width": width, "warnings": warnings}


KIND = Kind(
    name="spread",
    keys=Spread,
    result=SpreadResult,
    calculate=calculate,
    notes={"few_for_a_range": _("The range rests on few results.")},
)
