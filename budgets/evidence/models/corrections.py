"""What the audit trail says of the corrections to records."""

import datetime
from collections import defaultdict
from collections.abc import Iterable

from django.db.models import CharField
from django.db.models.functions import Cast

from budgets.access.models import AuditEntry
from budgets.catalog.records.models import Record
from budgets.engine.json_data import Json
from budgets.evidence.models.qc import Result, Series


def corrections_of(record: Record) -> list[AuditEntry]:
    """The oldest first. Each made the record's next version."""
    return list(record.trail.filter(action="corrected").order_by("pk")) if record.version > 1 else []


def changed_results(series: Series) -> list[tuple[Result, list[AuditEntry]]]:
    """Each result that was corrected or retired, with those entries, the oldest first."""
    changed = series.results.filter(version__gt=1)
    ids = changed.annotate(text=Cast("pk", CharField())).values("text")
    trail = AuditEntry.objects.filter(subject_type=Result._meta.label_lower, subject_id__in=ids)
    entries = defaultdict(list)
    for entry in trail.filter(action__in=("corrected", "retired")).select_related("actor").order_by("pk"):
        entries[entry.subject_id].append(entry)
    return [(result, entries[str(result.pk)]) for result in changed]


def net_changes(entries: Iterable[AuditEntry]) -> dict[str, tuple[Json, Json]]:
    """By path, what was there before the first entry and after the last. What was changed back is left out."""
    ends: dict[str, tuple[Json, Json]] = {}
    for entry in entries:
        for path, (before, after) in entry.changes.items():
            ends[path] = (ends[path][0] if path in ends else before, after)
    return {path: (before, after) for path, (before, after) in ends.items() if before != after}


def date_before(result: Result, later: Iterable[AuditEntry]) -> datetime.date:
    """The date that it had before these, the last of its entries."""
    moved = net_changes(later).get("date")
    return datetime.date.fromisoformat(str(moved[0])) if moved else result.date
