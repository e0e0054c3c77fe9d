"""Every change to a record."""

import datetime
import hashlib
from typing import Any, Protocol

from django.core.exceptions import ValidationError
from django.db import models
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.audit import Action
from budgets.access.models import User
from budgets.access.roles import Ability
from budgets.catalog.records.models import Attachment, R, Record
from budgets.engine.json_data import Json, JsonDict
from budgets.web.forms import FILE_BYTES
from budgets.web.refusals import WrongStateError

# Sent with `record` and `actor` inside the transaction of a change, so that whatever rests on the record can follow.
changed = Signal()


class Correct(Protocol[R]):
    """`correct`, or a service that stands in for it for one sort of record."""

    def __call__(
        self, record: R, changes: dict[str, Any], reason: str, /, *, actor: User, seen: int | None = None
    ) -> R: ...


class Retire(Protocol[R]):
    """`retire`, or a service that stands in for it for one sort of record."""

    def __call__(self, record: R, /, reason: str, *, actor: User) -> R: ...


@audit.change()
def create(model: type[R], fields: dict[str, Any], *, actor: User) -> R:
    actor.require(Ability.WRITE)
    record = model(**fields, created_by=actor)
    check(record)
    record.save()
    audit.record(actor, Action.CREATED, record, after=content_of(record))
    changed.send(model, record=record, actor=actor)
    return record


@audit.change()
def correct(record: R, changes: dict[str, Any], reason: str, *, actor: User, seen: int | None = None) -> R:
    """`seen` is the version that the correction began from."""
    record = _locked(record, reason, actor)
    if seen is not None and seen != record.version:
        raise ValidationError(_("Someone has corrected this record since you opened it. Open it again, in a new tab."))
    before = content_of(record)
    for name, value in changes.items():
        setattr(record, name, value)
    check(record)
    after = content_of(record)
    if after != before:
        _save(record, Action.CORRECTED, before, after, reason, actor)
    return record


@audit.change()
def retire(record: R, reason: str, *, actor: User) -> R:
    record = _locked(record, reason, actor)
    record.retired_at = timezone.now()
    record.retired_because = reason.strip()
    _save(record, Action.RETIRED, None, None, reason, actor)
    return record


@audit.change()
def attach(record: Record, name: str, content: bytes, *, actor: User) -> Attachment:
    """The same file twice is kept once."""
    actor.require(Ability.WRITE)
    if not 0 < len(content) <= FILE_BYTES:
        raise ValidationError(
            {"file": _("A file must not be empty, or larger than %(size)s MB.") % {"size": FILE_BYTES // 2**20}}
        )
    digest = hashlib.sha256(content).hexdigest()
    name = "".join(filter(str.isprintable, name))[-200:] or "file"
    if not (attachment := record.attachments.filter(sha256=digest).first()):
        attachment = Attachment.objects.create(
            **record.subject, name=name, content=content, size=len(content), sha256=digest, by=actor
        )
        audit.record(actor, Action.ATTACHED, record, after={"file": name, "sha256": digest}, also=[attachment])
    return attachment


def check(record: Record) -> None:
    links = [field.name for field in record._meta.fields if field.is_relation or not field.editable]
    record.clean_fields(exclude=links)
    record.check_content()


def _plain(value: Json | datetime.date | models.Model) -> Json:
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, models.Model):
        return value.pk
    return value


def content_of(record: Record) -> JsonDict:
    """The fields that a person has filled, as the trail keeps them."""
    values = {name: _plain(getattr(record, name)) for name in record.FIELDS}
    return {name: value for name, value in values.items() if value not in (None, "")}


def lock(record: R) -> R:
    """The record as it stands now, which must still be in use."""
    record = type(record).objects.select_for_update().get(pk=record.pk)
    if record.retired_at:
        raise WrongStateError(_("This record is retired, so it cannot be changed."))
    return record


def require_reason(reason: str) -> None:
    if not reason.strip():
        raise ValidationError({"reason": _("Give the reason.")})


def _locked(record: R, reason: str, actor: User) -> R:
    actor.require(Ability.WRITE)
    require_reason(reason)
    record = lock(record)
    audit.note_if_altered(record)
    return record


def _save(
    record: Record, action: Action, before: JsonDict | None, after: JsonDict | None, reason: str, actor: User
) -> None:
    record.version += 1
    record.save()
    audit.record(actor, action, record, before, after, reason.strip())
    changed.send(type(record), record=record, actor=actor)
