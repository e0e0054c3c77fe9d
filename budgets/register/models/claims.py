"""What a process remembers of revisions' claims. Nothing of it is stored."""

import datetime
import hashlib
import json
from functools import lru_cache

from django.core.cache.backends.locmem import LocMemCache

from budgets.engine import DocumentError
from budgets.engine.claim import Claim
from budgets.engine.evaluation import recalculated
from budgets.engine.json_data import Json
from budgets.engine.results.budget import BudgetResult

_KEPT = LocMemCache("recalculated", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 2000}})


def by_todays_engine(document: Json, stored: BudgetResult) -> BudgetResult | DocumentError:
    """For a document whose result an earlier engine stored."""
    key = hashlib.sha256(json.dumps([document, stored["expanded"]]).encode()).hexdigest()
    if (outcome := _KEPT.get(key)) is None:
        try:
            outcome = recalculated(document, stored)
        except DocumentError as error:
            outcome = DocumentError(error.problems)
        _KEPT.set(key, outcome)
    return outcome


@lru_cache(maxsize=256)
def claim_kept_for(revision: int, submitted_at: datetime.datetime | None) -> list[Claim]:
    """A place for a frozen revision's claim, so that the levels it has calculated serve the next request too."""
    return []
