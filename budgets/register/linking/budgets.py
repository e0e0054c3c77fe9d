"""Filling in an input from the budget that it is taken from."""

import hashlib
from contextlib import suppress
from typing import Any

from budgets.engine import DocumentError
from budgets.engine.document.component import Component
from budgets.engine.document.evidence import BudgetLink
from budgets.engine.document.validation import parse_budget, validate
from budgets.engine.inheritance import SHARED, inherited, shared_id, shared_ids
from budgets.engine.messages import Message as _
from budgets.engine.units.between import Conversion
from budgets.register.models import Budget, EvidenceLink, Status


def _reached(budget_id: int, start: str, end: str) -> set[int]:
    links = EvidenceLink.objects.filter(revision__status=Status.APPROVED, source__isnull=False)
    found, last = {budget_id}, {budget_id}
    while last:
        last = set(links.filter(**{f"{start}__budget__in": last}).values_list(f"{end}__budget", flat=True)) - found
        found |= last
    return found


def rests_on(budget_id: int) -> set[int]:
    """The budget itself, and every one that its revision in force uses, at any remove."""
    return _reached(budget_id, "revision", "source")


def resting_on(budget_id: int) -> set[int]:
    """The budget itself, and every one whose revision in force uses it, at any remove."""
    return _reached(budget_id, "source", "revision")


def fill_input(item: dict[str, Any], budget: Budget | None, used: list[Any]) -> None:
    link = validate(BudgetLink, item["from_budget"])
    components = item["components"] if isinstance(item.get("components"), list) else []
    own = [each for each in components if not (isinstance(each, dict) and each.get("inherited"))]
    source = Budget.objects.filter(pk=link.id).first()
    stamp = hashlib.sha256(str(source.created_at.timestamp()).encode()).hexdigest()[:16] if source else ""
    if link.stamp and link.stamp != stamp and len(own) < len(components):
        # It comes from another register, where this number means another budget: its figures stay, and its link goes.
        item["source"] = " ".join(filter(None, (link.label, str(item.get("source") or ""))))
        item["components"] = [
            each if each in own else {**each, "inherited": False, "id": f"@{each.get('id')}"} for each in components
        ]
        del item["from_budget"]
        return
    item["components"] = own
    if not source or (link.stamp and link.stamp != stamp):
        raise DocumentError.of("invalid", _("This register has no such record."), "id")
    used.append(revision := source.in_force or source.latest)
    if revision.status != Status.APPROVED:
        raise DocumentError.of("invalid", _("“{name}” has no revision in force.", name=revision.title), "id")
    if budget and budget.pk in rests_on(source.pk):
        raise DocumentError.of("circular_model", _("“{name}” itself rests on this budget.", name=revision.title), "id")
    document, result = parse_budget(revision.document), revision.full_result
    unit = str(item.get("unit") or document.measurand.unit)
    conversion = Conversion.between(document.measurand.unit, unit)
    item |= {
        "value": float(f"{conversion.forward(result['value']):.15g}"),
        **({"unit": unit} if unit else {}),
    }
    handed_down, notes = inherited(document, result, str(revision), conversion.factor)
    item["components"] = own + handed_down
    item["from_budget"] = {
        "id": source.pk,
        "revision": revision.number,
        "label": f"{revision} · {revision.title}",
        "stamp": stamp,
        **notes,
    }


def share_records(components: list[dict[str, Any]]) -> None:
    """A record that is used here, and also comes through another budget, is one source of error."""
    handed_down = {own.get("id") for own in components if own.get("inherited") and isinstance(own.get("id"), str)}
    direct = [own for own in components if not own.get("inherited") and (own.get("evidence") or own.get("id"))]
    # Its faults are named when the whole document is checked.
    with suppress(DocumentError):
        for component in direct:
            # It was given the id of another record, which it no longer uses.
            is_stale = str(component.get("id")).startswith((f"{SHARED}certificate-", f"{SHARED}study-"))
            if is_stale and (key := shared_id(validate(Component, component))):
                component["id"] = key
        for component, key in zip(direct, shared_ids([validate(Component, own) for own in direct]), strict=True):
            if key and key in handed_down:
                component["id"] = key
