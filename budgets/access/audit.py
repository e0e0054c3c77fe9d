"""Writing the audit trail. A service calls `record` inside the transaction that makes the change."""

from collections.abc import Iterable, Iterator
from enum import Enum
from itertools import zip_longest
from typing import Any

from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from budgets.access.models import AuditEntry, User
from budgets.engine.errors import join_path


class Action(Enum):
    """An entry stores the member's name, so a name is never changed."""

    CREATED = _("Created")
    CHANGED = _("Changed")
    CORRECTED = _("Corrected")
    RETIRED = _("Retired")
    ATTACHED = _("File attached")
    IMPORTED = _("Table imported")
    LIMITS_SET = _("Control limits set")
    SIGNAL_NOTED = _("Signal commented on")
    EVIDENCE_FOLLOWED = _("Recalculated from changed evidence")
    PASSWORD_SET = _("Password set")
    TOKEN_ISSUED = _("API token issued")
    TOKEN_REVOKED = _("API token revoked")
    SUBMITTED = _("Submitted for approval")
    RETURNED = _("Returned for rework")
    RECALLED = _("Recalled for changes")
    APPROVED = _("Approved")
    SUPERSEDED = _("Superseded")
    SIMULATED = _("Checked by Monte Carlo")
    REPORT_ISSUED = _("Report issued")
    JOB_FAILED = _("Job failed")
    JOB_CANCELLED = _("Job cancelled")
    JOB_RETRIED = _("Job started again")


def record(
    actor: User | None, action: Action, subject: models.Model, before: Any = None, after: Any = None, reason: str = ""
) -> None:
    if not transaction.get_connection().in_atomic_block:
        raise RuntimeError("An audit entry belongs in the transaction of its change")
    AuditEntry.objects.create(
        actor=actor,
        action=action.name.lower(),
        subject_type=subject._meta.label_lower,
        subject_id=str(subject.pk),
        subject_name=str(subject),
        changes=dict(_differences(before or {}, after or {}, "")),
        reason=reason,
    )


def snapshot(instance: models.Model, fields: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(instance, name) for name in fields}


def apply_changes(actor: User | None, instance: models.Model, changes: dict[str, Any]) -> None:
    """Sets, checks and saves these fields of a new or locked row, and records what differs."""
    is_new = instance._state.adding
    before = {} if is_new else snapshot(instance, changes)
    for name, value in changes.items():
        setattr(instance, name, value)
    if is_new or before != changes:
        instance.full_clean()
        instance.save()
        record(actor, Action.CREATED if is_new else Action.CHANGED, instance, before, changes)


def _differences(before: Any, after: Any, path: str) -> Iterator[tuple[str, list[Any]]]:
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
