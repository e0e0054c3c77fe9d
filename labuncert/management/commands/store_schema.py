import json
from typing import Any

from django.core.management import BaseCommand, CommandError

from budgets.engine.json_data import Json
from labuncert.environment import ROOT
from labuncert.openapi.breaks import breaks
from labuncert.openapi.views import schema_text

STORED = ROOT / "docs" / "openapi.json"


def _lines(value: Json, depth: int = 3) -> str:
    """An operation or a shape on each line, so that a change shows as a short difference."""
    if not (depth and isinstance(value, dict)):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    entries = (f"{json.dumps(key)}:{_lines(inner, depth - 1)}" for key, inner in value.items())
    return "{\n" + ",\n".join(entries) + "\n}"


class Command(BaseCommand):
    help = "Writes the OpenAPI schema to docs/openapi.json, unless that would break a program written against it."

    def handle(self, *args: Any, **options: Any) -> None:
        schema = json.loads(schema_text())
        if STORED.exists() and (faults := breaks(json.loads(STORED.read_bytes()), schema)):
            raise CommandError("\n".join(faults))
        STORED.write_text(_lines(schema) + "\n", "utf-8")
