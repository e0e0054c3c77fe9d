"""Whether the trail, and the content that it seals, are as they were written."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from django.apps import apps
from django.db import models
from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext as _

from budgets.access.models import AuditEntry, Seal
from budgets.access.seals import ENTRY_FIELDS, digests, entry_hash


def alterations() -> Iterator[str]:
    """Those of the chain first, in order. It streams, so it needs little memory."""
    yield from _or_unreadable(_of_chain(), AuditEntry)
    for model in apps.get_models():
        if hasattr(model, "SEALED"):
            yield from _or_unreadable(_of_content(model), model)


def _or_unreadable(findings: Iterator[str], model: Any) -> Iterator[str]:
    """A row may have been altered to what is no date, or no JSON."""
    try:
        yield from findings
    except (ValueError, TypeError, AttributeError):
        rows, unreadable = model._default_manager.order_by("pk"), []
        for pk in list(rows.values_list("pk", flat=True)):
            try:
                rows.get(pk=pk)
            except (ValueError, TypeError, AttributeError):
                unreadable.append(_("%(name)s was altered.") % {"name": _name(rows, pk)})
        yield from unreadable or [_("%(name)s was altered.") % {"name": model._meta.label_lower}]


def _of_chain() -> Iterator[str]:
    rows = Seal.objects.order_by("entry_id", "pk").values_list("entry_id", "subject_type", "subject_id", "digest")
    groups = groupby(rows.iterator(), lambda row: row[0])
    group, previous = next(groups, None), ""
    for pk, own_hash, *values in (
        AuditEntry.objects.order_by("pk").values_list("pk", "hash", *ENTRY_FIELDS).iterator(200)
    ):
        entry: dict[str, Any] = dict(zip(ENTRY_FIELDS, values, strict=True))
        name = f"access.auditentry {pk} ({entry['action']}: {entry['subject_name']})"
        while group and group[0] < pk:
            group = next(groups, None)
        if entry["previous"] != previous:
            yield _("An entry before %(name)s was removed or replaced.") % {"name": name}
        if entry_hash(values, (row[1:] for row in group[1]) if group and group[0] == pk else ()) != own_hash:
            yield _("%(name)s was altered.") % {"name": name}
        if entry["action"] == "found_altered":
            yield _("%(name)s was altered.") % {
                "name": f"{entry['subject_type']} {entry['subject_id']} ({entry['subject_name']})"
            }
        previous = own_hash


def _of_content(model: Any) -> Iterator[str]:
    label, rows = model._meta.label_lower, model._default_manager.order_by("pk")
    seals = Seal.objects.filter(subject_type=label)
    latest = seals.filter(subject_id=OuterRef("pk")).order_by("-pk").values("digest")[:1]
    for pk, digest, sealed in digests(rows.annotate(sealed=Subquery(latest)), "sealed"):
        if digest != sealed and (sealed or getattr(rows.get(pk=pk), "is_sealed", True)):
            message = _("%(name)s was altered.") if sealed else _("%(name)s has no entry in the trail.")
            yield message % {"name": _name(rows, pk)}
    gone = seals.filter(~models.Exists(rows.filter(pk=OuterRef("subject_id")))).order_by("subject_id")
    for pk in gone.values_list("subject_id", flat=True).distinct().iterator():
        yield _("%(name)s was deleted.") % {"name": f"{label} {pk}"}


def _name(rows: Any, pk: int) -> str:
    name = f"{rows.model._meta.label_lower} {pk}"
    try:
        return f"{name} ({rows.get(pk=pk)})"
    except Exception:
        # What was altered may be past showing.
        return name
