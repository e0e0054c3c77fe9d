"""One calibration's data under every line, weighting and approach, to help a person choose."""

from contextlib import suppress
from itertools import product
from typing import get_args

import numpy as np

from budgets.engine.document.calibration import Calibration
from budgets.engine.errors import DocumentError
from budgets.engine.studies.calibration import line_terms, lines_of
from budgets.engine.studies.calibration_checks import doubts, largest_deviation
from budgets.engine.studies.line import WEIGHT_POWERS, Line
from budgets.engine.studies.statistics import Figures, in_quadrature

# A simpler fit is advised while its largest deviation is within this factor of the best.
_AS_GOOD = 1.25


def choices(study: Calibration) -> Figures:
    """`u_line_relative` is given at `levels`: the lowest standard, the middle one and the highest."""
    with np.errstate(all="ignore"):
        own, _each = lines_of(study, [])
        standards = np.unique(own.x[own.x != 0]).tolist()
        levels = list(dict.fromkeys([standards[0], standards[len(standards) // 2], standards[-1]]))
        return {"levels": levels, "fits": _fits(study, levels), "approaches": _approaches(study, own, levels)}


def _at(study: Calibration, line: Line, levels: list[float]) -> list[float]:
    plain = study.model_copy(update={"standard_additions": False})
    return [in_quadrature(*line_terms(plain, line, x))[0] / abs(x) for x in levels]


def _fits(study: Calibration, levels: list[float]) -> list[Figures]:
    fits: list[Figures] = []
    for weights, shape in product(
        WEIGHT_POWERS, ["linear"] if study.standard_additions else ["proportional", "linear"]
    ):
        keys = {"line": shape, "weights": weights}
        variant = study.model_copy(update={**keys, "approach": "experimental", "max_deviation": None})
        with suppress(DocumentError):
            if (line := lines_of(variant, [])[0]).dof:
                signs = [own["code"] for own in doubts(variant, line) if own["code"] != "few_standards"]
                figures = {"largest_deviation": largest_deviation(line), "u_line_relative": _at(variant, line, levels)}
                fits.append({**keys, **figures, "doubts": signs})
    # A line that is forced through the origin against the data looks precise and is biased, so doubts come first.
    sound = [fit for fit in fits if not fit["doubts"]] or fits
    best = min((fit["largest_deviation"] for fit in sound), default=0)
    advised = next((fit for fit in sound if fit["largest_deviation"] <= _AS_GOOD * best + 1e-12), None)
    return [{**fit, "is_advised": fit is advised} for fit in fits]


def _approaches(study: Calibration, line: Line, levels: list[float]) -> list[Figures]:
    found = []
    for approach in get_args(Calibration.model_fields["approach"].annotation):
        needs = study.NEEDS.get(approach, ())
        can = (not needs or any(map(study.has, needs))) and (line.dof or approach in ("calculated", "normative"))
        figures = _at(study.model_copy(update={"approach": approach}), line, levels) if can else None
        found.append({"approach": approach, "u_line_relative": figures})
    return found
