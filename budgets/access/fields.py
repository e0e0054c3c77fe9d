"""A model field for documents and results."""

import json
from typing import TypeVar

from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper

from budgets.engine.json_data import Json

Stored = TypeVar("Stored")


class ExactJSONField(models.Field[Stored, Stored]):
    """JSON kept as text. PostgreSQL's jsonb would reorder keys and respell numbers, and a record must not change.

    Say what it holds, as in `ExactJSONField[BudgetResult | None](null=True)`. Only mypy checks that.
    """

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(
        self, value: str | None, _expression: models.Expression, _connection: BaseDatabaseWrapper
    ) -> Json:
        try:
            return None if value is None else json.loads(value)
        except ValueError:
            # Only an alteration behind our back gives this. It has to be read, so that `verify` can name it.
            return {"unreadable": value}

    def get_prep_value(self, value: Stored | None) -> str | None:
        return None if value is None else json.dumps(value, ensure_ascii=False, allow_nan=False)
