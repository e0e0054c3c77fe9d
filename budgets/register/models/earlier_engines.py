"""What today's engine makes of a document whose result an earlier one stored. The stored result never changes."""

import hashlib
import json
from typing import Any

from django.core.cache.backends.locmem import LocMemCache

from budgets.engine import DocumentError
from budgets.engine.evaluation import recalculated
from budgets.engine.results import Result

_KEPT = LocMemCache("recalculated", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 2000}})


def by_todays_engine(document: Any, stored: Result) -> Result | DocumentError:
    key = hashlib.sha256(json.dumps([document, stored["expanded"]]).encode()).hexdigest()
    if (found := _KEPT.get(key)) is None:
        try:
            found = recalculated(document, stored)
        except DocumentError as error:
            found = DocumentError(error.problems)
        _KEPT.set(key, found)
    return found
