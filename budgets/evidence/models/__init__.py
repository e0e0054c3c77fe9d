from budgets.evidence.models.proficiency import Round
from budgets.evidence.models.qc import Limits, Result, Series, SignalNote
from budgets.evidence.models.studies import Study
from budgets.evidence.models.uploads import Upload

__all__ = ["Limits", "Result", "Round", "Series", "SignalNote", "Study", "Upload"]
