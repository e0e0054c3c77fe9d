"""Whether the trail, and the content that it seals, are as they were written."""

from collections.abc import Iterator
from itertools import groupby

from django.apps import apps
from django.db import models
from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext as _

from budgets.access.models import AuditEntry, Seal
from budgets.access.seals import ENTRY_FIELDS, digests, entry_hash


def alterations() -> Iterator[str]:
    """Those of the chain first, in order. It streams, so it needs little memory."""
    yield from _or_unreadable(_chain_alterations(), AuditEntry)
    for model in apps.get_models():
        if hasattr(model, "SEALED"):
            yield from _or_unreadable(_content_alterations(model), model)


def _or_unreadable(findings: Iterator[str], model: type[models.Model]) -> Iterator[str]:
    """A row may have been altered to what is no date, or no JSON."""
    try:
        yield from findings
    except (ValueError, TypeError, AttributeError):
        rows = model._default_manager.order_by("pk")
        unreadable = []
        for pk in list(rows.values_list("pk", flat=True)):
            try:
                rows.get(pk=pk)
            except (ValueError, TypeError, AttributeError):
                unreadable.append(_("%(name)s was altered.") % {"name": _name(rows, pk)})
        yield from unreadable or [_("%(name)s was altered.") % {"name": model._meta.label_lower}]


def _chain_alterations() -> Iterator[str]:
    seals = Seal.objects.order_by("entry_id", "pk").values_list("entry_id", "subject_type", "subject_id", "digest")
    entries = AuditEntry.objects.order_by("pk").values_list("pk", "hash", *ENTRY_FIELDS)
    # Both are in the order of the entries, and are read side by side. A group is an entry's id and its seals.
    groups = groupby(seals.iterator(), lambda seal: seal[0])
    group = next(groups, None)
    previous_hash = ""
    for pk, stored_hash, *values in entries.iterator(200):
        entry = dict(zip(ENTRY_FIELDS, values, strict=True))
        name = f"access.auditentry {pk} ({entry['action']}: {entry['subject_name']})"
        while group and group[0] < pk:
            group = next(groups, None)
        if entry["previous"] != previous_hash:
            yield _("An entry before %(name)s was removed or replaced.") % {"name": name}
        entry_seals = group[1] if group and group[0] == pk else ()
        if entry_hash(values, (seal[1:] for seal in entry_seals)) != stored_hash:
            yield _("%(name)s was altered.") % {"name": name}
        if entry["action"] == "found_altered":
            subject = f"{entry['subject_type']} {entry['subject_id']} ({entry['subject_name']})"
            yield _("%(name)s was altered.") % {"name": subject}
        previous_hash = stored_hash


def _content_alterations(model: type[models.Model]) -> Iterator[str]:
    label = model._meta.label_lower
    rows = model._default_manager.order_by("pk")
    seals = Seal.objects.filter(subject_type=label)
    latest = seals.filter(subject_id=OuterRef("pk")).order_by("-pk").values("digest")[:1]
    for pk, digest, sealed in digests(rows.annotate(sealed=Subquery(latest)), "sealed"):
        if digest != sealed and (sealed or getattr(rows.get(pk=pk), "is_sealed", True)):
            message = _("%(name)s was altered.") if sealed else _("%(name)s has no entry in the trail.")
            yield message % {"name": _name(rows, pk)}
    gone = seals.filter(~models.Exists(rows.filter(pk=OuterRef("subject_id")))).order_by("subject_id")
    for pk in gone.values_list("subject_id", flat=True).distinct().iterator():
        yield _("%(name)s was deleted.") % {"name": f"{label} {pk}"}


def _name(rows: models.QuerySet[models.Model], pk: int) -> str:
    name = f"{rows.model._meta.label_lower} {pk}"
    try:
        return f"{name} ({rows.get(pk=pk)})"
    except Exception:
        # What was altered may be past showing.
        return name
