"""A study in, its result out."""

import math

from budgets.engine.errors import too_large
from budgets.engine.studies.kind import Kind, ResultT, StudyT
from budgets.engine.studies.registry import KINDS
from budgets.engine.studies.result import StudyResult
from budgets.engine.studies.study import Study
from budgets.engine.warning_texts import warning_of


def evaluate_study(study: Study) -> StudyResult:
    return evaluate_as(KINDS[study.kind], study)


def evaluate_as(kind: Kind[StudyT, ResultT], study: StudyT) -> ResultT:
    """For a caller who knows the kind, and so gets its own type of result."""
    try:
        result = kind.calculate(study)
    except (ArithmeticError, ValueError):
        raise too_large() from None
    if not _is_finite(result):
        raise too_large()
    if result["u"] == 0:
        result["warnings"].append(warning_of("zero_uncertainty_of_study"))
    return result


def _is_finite(data: object) -> bool:
    if isinstance(data, dict | list):
        return all(map(_is_finite, data.values() if isinstance(data, dict) else data))
    return not isinstance(data, float) or math.isfinite(data)
