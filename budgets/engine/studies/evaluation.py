"""A study in, its result out."""

import math
from collections.abc import Callable
from typing import Any

from budgets.engine.document.study_base import Study
from budgets.engine.errors import too_large
from budgets.engine.studies import calibration, control, level, precision, proficiency, sampling, trueness
from budgets.engine.studies.statistics import Figures
from budgets.engine.warning_texts import ResultWarning, warning_of

_CALCULATIONS: dict[str, Callable[[Any, list[ResultWarning]], Figures]] = {
    "replicates": precision.replicates,
    "duplicates": precision.duplicates,
    "anova": precision.anova,
    "collaborative": precision.collaborative,
    "recovery": trueness.recovery,
    "comparison": trueness.comparison,
    "reference_material": trueness.reference_material,
    "proficiency": proficiency.proficiency,
    "inhomogeneity": sampling.inhomogeneity,
    "sampling": sampling.sampling,
    "gy": sampling.gy,
    "variogram": sampling.variogram,
    "calibration": calibration.calibration,
    "control": control.control,
    "level": level.level,
}


def evaluate_study(study: Study) -> Figures:
    warnings: list[ResultWarning] = []
    try:
        figures = _CALCULATIONS[study.kind](study, warnings)
    except (ArithmeticError, ValueError):
        raise too_large() from None
    if not _is_finite(figures):
        raise too_large()
    if figures["u"] == 0:
        warnings.append(warning_of("zero_uncertainty_of_study"))
    return {"kind": study.kind, **figures, "warnings": warnings}


def _is_finite(data: Any) -> bool:
    if isinstance(data, dict | list):
        return all(map(_is_finite, data.values() if isinstance(data, dict) else data))
    return not isinstance(data, float) or math.isfinite(data)
