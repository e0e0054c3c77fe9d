"""Every change of a budget's state. Each takes the lock, checks role and state, and writes its audit entry."""

from budgets.register.services.decisions import (
    MEANING,
    accept_flag,
    add_comment,
    approve,
    obstacles,
    return_for_rework,
    take_capability,
    withdraw,
)
from budgets.register.services.drafts import (
    UndecidedError,
    cancel_simulation,
    recall,
    retry_jobs,
    revise,
    submit,
)
from budgets.register.services.particulars import particulars_of
from budgets.register.services.steps import stamp
from budgets.register.services.warnings import accept_warning, cure_warning, use_monte_carlo
from budgets.register.services.writing import BLANK_DOCUMENT, copy_budget, create_budget, save_draft

__all__ = [
    "BLANK_DOCUMENT",
    "MEANING",
    "UndecidedError",
    "accept_flag",
    "accept_warning",
    "add_comment",
    "approve",
    "cancel_simulation",
    "copy_budget",
    "create_budget",
    "cure_warning",
    "obstacles",
    "particulars_of",
    "recall",
    "retry_jobs",
    "return_for_rework",
    "revise",
    "save_draft",
    "stamp",
    "submit",
    "take_capability",
    "use_monte_carlo",
    "withdraw",
]
