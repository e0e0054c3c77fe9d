"""One calibration's data under every line, weighting and approach, to help a person choose."""

from contextlib import suppress
from itertools import product
from typing import get_args

import numpy as np
from typing_extensions import TypedDict

from budgets.engine.errors import DocumentError
from budgets.engine.studies.kinds.calibration.calculation import line_terms, lines_of
from budgets.engine.studies.kinds.calibration.checks import doubts, largest_deviation
from budgets.engine.studies.kinds.calibration.keys import Calibration
from budgets.engine.studies.line import WEIGHT_POWERS, Line
from budgets.engine.studies.statistics import in_quadrature

# A simpler fit is advised while its largest deviation is within this factor of the best.
_AS_GOOD = 1.25


class FitChoice(TypedDict):
    """One line with one weighting. `doubts` has the codes of the warnings that it gets."""

    line: str
    weights: str
    largest_deviation: float
    u_line_relative: list[float]
    doubts: list[str]
    is_advised: bool


class ApproachChoice(TypedDict):
    """One approach. It has no figures where it lacks its data."""

    approach: str
    u_line_relative: list[float] | None


class CalibrationChoices(TypedDict):
    """Each `u_line_relative` is given at `levels`: the lowest standard, the middle one and the highest."""

    levels: list[float]
    fits: list[FitChoice]
    approaches: list[ApproachChoice]


def choices(study: Calibration) -> CalibrationChoices:
    with np.errstate(all="ignore"):
        line, _several = lines_of(study, [])
        standards = np.unique(line.x[line.x != 0]).tolist()
        levels = list(dict.fromkeys([standards[0], standards[len(standards) // 2], standards[-1]]))
        return {"levels": levels, "fits": _fits(study, levels), "approaches": _approaches(study, line, levels)}


def _relative_u(study: Calibration, line: Line, levels: list[float]) -> list[float]:
    plain = study.model_copy(update={"standard_additions": False})
    return [in_quadrature(*line_terms(plain, line, x))[0] / abs(x) for x in levels]


def _fits(study: Calibration, levels: list[float]) -> list[FitChoice]:
    fits: list[FitChoice] = []
    shapes = ["linear"] if study.standard_additions else ["proportional", "linear"]
    for weights, shape in product(WEIGHT_POWERS, shapes):
        changes = {"line": shape, "weights": weights, "approach": "experimental", "max_deviation": None}
        variant = study.model_copy(update=changes)
        with suppress(DocumentError):
            line, _several = lines_of(variant, [])
            if line.dof:
                codes = [warning["code"] for warning in doubts(variant, line)]
                fits.append(
                    {
                        "line": shape,
                        "weights": weights,
                        "largest_deviation": largest_deviation(line),
                        "u_line_relative": _relative_u(variant, line, levels),
                        "doubts": [code for code in codes if code != "few_standards"],
                        "is_advised": False,
                    }
                )
    # A line that is forced through the origin against the data looks precise and is biased, so doubts come first.
    sound = [fit for fit in fits if not fit["doubts"]] or fits
    best = min((fit["largest_deviation"] for fit in sound), default=0)
    advised = next((fit for fit in sound if fit["largest_deviation"] <= _AS_GOOD * best + 1e-12), None)
    return [{**fit, "is_advised": fit is advised} for fit in fits]


def _approaches(study: Calibration, line: Line, levels: list[float]) -> list[ApproachChoice]:
    approaches: list[ApproachChoice] = []
    for approach in get_args(Calibration.model_fields["approach"].annotation):
        needs = study.NEEDS.get(approach, ())
        has_data = not needs or any(map(study.has, needs))
        has_scatter = line.dof or approach in ("calculated", "normative")
        variant = study.model_copy(update={"approach": approach})
        figures = _relative_u(variant, line, levels) if has_data and has_scatter else None
        approaches.append({"approach": approach, "u_line_relative": figures})
    return approaches
