"""Filling in an input from the budget that it is taken from."""

import hashlib
from contextlib import suppress
from typing import Any

from budgets.engine import DocumentError
from budgets.engine.document.component import Component
from budgets.engine.document.evidence import BudgetLink
from budgets.engine.document.validation import parse_budget, validate
from budgets.engine.inheritance import SHARED, inherited, shared_id, shared_ids
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.messages import Message as _
from budgets.engine.units.between import Conversion
from budgets.register.models import Budget, EvidenceLink, LinkedRecord, Status


def _reached(budget_id: int, start: str, end: str) -> set[int]:
    links = EvidenceLink.objects.filter(revision__status=Status.APPROVED, source__isnull=False)
    reached, last = {budget_id}, {budget_id}
    while last:
        last = set(links.filter(**{f"{start}__budget__in": last}).values_list(f"{end}__budget", flat=True)) - reached
        reached |= last
    return reached


def rests_on(budget_id: int) -> set[int]:
    """The budget itself, and every one that its revision in force uses, at any remove."""
    return _reached(budget_id, "revision", "source")


def resting_on(budget_id: int) -> set[int]:
    """The budget itself, and every one whose revision in force uses it, at any remove."""
    return _reached(budget_id, "source", "revision")


def _is_inherited(component: Json) -> bool:
    return isinstance(component, dict) and bool(component.get("inherited"))


def fill_input(item: dict[str, Any], budget: Budget | None, used: list[LinkedRecord]) -> None:
    link = validate(BudgetLink, item["from_budget"])
    components = item["components"] if isinstance(item.get("components"), list) else []
    written = [component for component in components if not _is_inherited(component)]
    source = Budget.objects.filter(pk=link.id).first()
    stamp = hashlib.sha256(str(source.created_at.timestamp()).encode()).hexdigest()[:16] if source else ""
    if link.stamp and link.stamp != stamp and len(written) < len(components):
        # It comes from another register, where this number means another budget: its figures stay, and its link goes.
        item["source"] = " ".join(filter(None, (link.label, str(item.get("source") or ""))))
        item["components"] = [
            component if component in written else {**component, "inherited": False, "id": f"@{component.get('id')}"}
            for component in components
        ]
        del item["from_budget"]
        return
    item["components"] = written
    if not source or (link.stamp and link.stamp != stamp):
        raise DocumentError.of("invalid", _("This register has no such record."), "id")
    revision = source.in_force or source.latest
    used.append(revision)
    if revision.status != Status.APPROVED:
        raise DocumentError.of("invalid", _("“{name}” has no revision in force.", name=revision.title), "id")
    if budget and budget.pk in rests_on(source.pk):
        raise DocumentError.of("circular_model", _("“{name}” itself rests on this budget.", name=revision.title), "id")
    document = parse_budget(revision.document)
    result = revision.require_full_result()
    unit = str(item.get("unit") or document.measurand.unit)
    conversion = Conversion.between(document.measurand.unit, unit)
    item["value"] = float(f"{conversion.forward(result['value']):.15g}")
    if unit:
        item["unit"] = unit
    handed_down, notes = inherited(document, result, str(revision), conversion.factor)
    item["components"] = written + handed_down
    item["from_budget"] = {
        "id": source.pk,
        "revision": revision.number,
        "label": f"{revision} · {revision.title}",
        "stamp": stamp,
        **notes,
    }


def share_records(components: list[JsonDict]) -> None:
    """A record that is used here, and also comes through another budget, is one source of error."""
    inherited_ids = [component.get("id") for component in components if component.get("inherited")]
    handed_down = {key for key in inherited_ids if isinstance(key, str)}
    direct = [
        component
        for component in components
        if not component.get("inherited") and (component.get("evidence") or component.get("id"))
    ]
    # Its faults are named when the whole document is checked.
    with suppress(DocumentError):
        for component in direct:
            # It was given the id of another record, which it no longer uses.
            is_stale = str(component.get("id")).startswith((f"{SHARED}certificate-", f"{SHARED}study-"))
            if is_stale and (key := shared_id(validate(Component, component))):
                component["id"] = key
        keys = shared_ids([validate(Component, component) for component in direct])
        for component, key in zip(direct, keys, strict=True):
            if key and key in handed_down:
                component["id"] = key
