"""Writing the audit trail. A service calls `record` inside its `change`."""

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import Enum
from itertools import groupby, zip_longest
from typing import Any

from django.db import connection, models, transaction
from django.utils.translation import gettext_lazy as _

from budgets.access.models import AuditEntry, Seal, User
from budgets.access.seals import ENTRY_FIELDS, RowSeal, digests, entry_hash
from budgets.engine.errors import join_path
from budgets.engine.json_data import Json, JsonDict


class Action(Enum):
    """An entry stores the member's name, so a name is never changed."""

    CREATED = _("Created")
    CHANGED = _("Changed")
    CORRECTED = _("Corrected")
    RETIRED = _("Retired")
    ATTACHED = _("File attached")
    IMPORTED = _("Table imported")
    LIMITS_SET = _("Control limits set")
    JUDGED_AGAIN = _("Results judged again")
    SIGNAL_NOTED = _("Signal commented on")
    EVIDENCE_FOLLOWED = _("Recalculated from changed evidence")
    PASSWORD_SET = _("Password set")
    TOKEN_ISSUED = _("API token issued")
    TOKEN_REVOKED = _("API token revoked")
    AUTHORS_CARRIED = _("Authors carried over from the original")
    SUBMITTED = _("Submitted for approval")
    RETURNED = _("Returned for rework")
    RECALLED = _("Recalled for changes")
    APPROVED = _("Approved")
    SUPERSEDED = _("Superseded")
    SIMULATED = _("Checked by Monte Carlo")
    REPORT_ISSUED = _("Report issued")
    PACKED = _("Audit pack made")
    JOB_FAILED = _("Job failed")
    JOB_CANCELLED = _("Job cancelled")
    JOB_RETRIED = _("Job started again")
    WITHDRAWN = _("Withdrawn")
    COMMENTED = _("Commented on")
    FLAGGED = _("Flagged for review")
    FLAG_CLOSED = _("Flag closed: its cause has gone")
    FLAG_ACCEPTED = _("Flag accepted")
    FOUND_ALTERED = _("Found altered outside the register")
    SIGNED_IN = _("Signed in")
    SIGNED_OUT = _("Signed out")
    WRONG_PASSWORD = _("Wrong password")
    LOCKED_OUT = _("Locked out")


def action_name(stored: str) -> str:
    return str(Action[stored.upper()].value)


_CHANGES_ITS_SUBJECT = frozenset(
    Action[name]
    for name in (
        "CREATED",
        "CHANGED",
        "CORRECTED",
        "RETIRED",
        "SUBMITTED",
        "RETURNED",
        "RECALLED",
        "APPROVED",
        "SUPERSEDED",
        "WITHDRAWN",
    )
)
_TRAIL_LOCK = 17025
_BATCH = 1000


@contextmanager
def change() -> Iterator[None]:
    """The transaction of a change. Each entry follows the last, so changes take turns.

    SQLite does that by itself. On PostgreSQL this lock comes before any row's, so two changes cannot deadlock.
    """
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_TRAIL_LOCK])
        yield


def record(
    actor: User | None,
    action: Action,
    subject: models.Model,
    before: Mapping[str, Json] | None = None,
    after: Mapping[str, Json] | None = None,
    reason: str = "",
    also: Sequence[models.Model] = (),
) -> None:
    """Seals the subject as it is stored now, and `also` the rows that came with the change."""
    if not transaction.get_connection().in_atomic_block:
        raise RuntimeError("An audit entry belongs in the transaction of its change")
    entry = AuditEntry(
        actor=actor,
        action=action.name.lower(),
        subject_type=subject._meta.label_lower,
        subject_id=str(subject.pk),
        subject_name=str(subject),
        changes=dict(_differences(before or {}, after or {}, "")),
        reason=reason,
        previous=last_hash(),
    )
    # An event that changes nothing must not vouch for whatever the row may have been altered to.
    rows = [subject, *also] if action in _CHANGES_ITS_SUBJECT else also
    seals = list(_seals(rows))
    entry.hash = entry_hash([getattr(entry, name) for name in ENTRY_FIELDS], seals)
    entry.save()
    Seal.objects.bulk_create(
        (Seal(entry=entry, subject_type=label, subject_id=pk, digest=digest) for label, pk, digest in seals), _BATCH
    )


def note_if_altered(row: models.Model) -> None:
    """Call it before changing a sealed row, whose new seal would otherwise hide what was done to it."""
    seals = Seal.objects.filter(subject_type=row._meta.label_lower, subject_id=row.pk).order_by("pk")
    if not (sealed_digest := seals.values_list("digest", flat=True).last()):
        return
    present = next(_seals([row]), None)
    if present is None or present.digest != sealed_digest:
        record(None, Action.FOUND_ALTERED, row)


def last_hash() -> str:
    return AuditEntry.objects.values_list("hash", flat=True).first() or ""


def _seals(rows: Sequence[models.Model]) -> Iterator[RowSeal]:
    sealed = (row for row in rows if getattr(row, "is_sealed", hasattr(row, "SEALED")))
    for model, alike in groupby(sealed, lambda row: row.__class__):
        ids = [row.pk for row in alike]
        for start in range(0, len(ids), _BATCH):
            stored = model._default_manager.filter(pk__in=ids[start : start + _BATCH]).order_by("pk")
            yield from (RowSeal(model._meta.label_lower, pk, digest) for pk, digest in digests(stored))


def snapshot(instance: models.Model, fields: Iterable[str]) -> JsonDict:
    return _storable({name: getattr(instance, name) for name in fields})


def _storable(values: Mapping[str, Json | datetime.date]) -> JsonDict:
    return {name: value.isoformat() if isinstance(value, datetime.date) else value for name, value in values.items()}


def apply_changes(actor: User | None, instance: models.Model, changes: Mapping[str, Any]) -> None:
    """Sets, checks and saves these fields of a new or locked row, and records what differs."""
    is_new = instance._state.adding
    before = {} if is_new else snapshot(instance, changes)
    if not is_new:
        note_if_altered(instance)
    for name, value in changes.items():
        setattr(instance, name, value)
    if is_new or before != _storable(changes):
        instance.full_clean()
        instance.save()
        record(actor, Action.CREATED if is_new else Action.CHANGED, instance, before, snapshot(instance, changes))


def _differences(before: Json, after: Json, path: str) -> Iterator[tuple[str, list[Json]]]:
    if before == after:
        return
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before | after:
            yield from _differences(before.get(key), after.get(key), join_path(path, key))
    elif isinstance(before, list) and isinstance(after, list) and any(isinstance(item, dict) for item in before):
        for index, (old, new) in enumerate(zip_longest(before, after)):
            yield from _differences(old, new, join_path(path, index))
    else:
        yield path, [before, after]
