from budgets.register.models.fingerprints import Fingerprint
from budgets.register.models.flags import Acceptance, Cause, DailyStep, Flag
from budgets.register.models.jobs import Calculation, Job, Presence, Recalculation
from budgets.register.models.names import Names, names_of
from budgets.register.models.revisions import (
    Budget,
    Comment,
    Decision,
    EvidenceLink,
    Revision,
    Simulation,
    Status,
    Withdrawal,
)

__all__ = [
    "Acceptance",
    "Budget",
    "Calculation",
    "Cause",
    "Comment",
    "DailyStep",
    "Decision",
    "EvidenceLink",
    "Fingerprint",
    "Flag",
    "Job",
    "Names",
    "Presence",
    "Recalculation",
    "Revision",
    "Simulation",
    "Status",
    "Withdrawal",
    "names_of",
]
