"""A calibration line, by the four approaches of Nezhikhovskiy, Zvyagin and Chunovkina."""

from budgets.engine.studies.kind import Kind
from budgets.engine.studies.kinds.calibration.calculation import calculate
from budgets.engine.studies.kinds.calibration.keys import Calibration
from budgets.engine.studies.kinds.calibration.result import CalibrationLineResult
from budgets.engine.studies.kinds.calibration.warning_texts import NOTES, TO_DECIDE

__all__ = ["KIND", "Calibration", "CalibrationLineResult"]

KIND = Kind(
    name="calibration",
    place=90,
    keys=Calibration,
    result=CalibrationLineResult,
    calculate=calculate,
    to_decide=TO_DECIDE,
    notes=NOTES,
)
