from budgets.register.models.fingerprints import Fingerprint
from budgets.register.models.flags import Acceptance, Cause, DailyStep, Flag
from budgets.register.models.jobs import Calculation, Job, Presence, Recalculation, job_of, unfinished_job_of
from budgets.register.models.names import Names, names_of
from budgets.register.models.revisions import (
    Budget,
    Comment,
    Decision,
    EvidenceLink,
    EvidenceRecord,
    LinkedRecord,
    Revision,
    Simulation,
    Withdrawal,
)
from budgets.register.models.status import Status

__all__ = [
    "Acceptance",
    "Budget",
    "Calculation",
    "Cause",
    "Comment",
    "DailyStep",
    "Decision",
    "EvidenceLink",
    "EvidenceRecord",
    "Fingerprint",
    "Flag",
    "Job",
    "LinkedRecord",
    "Names",
    "Presence",
    "Recalculation",
    "Revision",
    "Simulation",
    "Status",
    "Withdrawal",
    "job_of",
    "names_of",
    "unfinished_job_of",
]
