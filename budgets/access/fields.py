"""A model field for documents and results."""

import json
from typing import Any

from django.db import models


class ExactJSONField(models.Field):
    """JSON kept as text. PostgreSQL's jsonb would reorder keys and respell numbers, and a record must not change."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_unused: Any) -> Any:
        try:
            return None if value is None else json.loads(value)
        except ValueError:
            # Only an alteration behind our back gives this. It has to be read, so that `verify` can name it.
            return {"unreadable": value}

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else json.dumps(value, ensure_ascii=False, allow_nan=False)
