"""The annexes that come from the register, and not from the budget's document."""

from typing import Any

from django.template.defaultfilters import date
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.display import numbers, stating
from budgets.display.topics.topic import Table, Topic
from budgets.register.models import Revision, Status


def performance(standing: dict[str, Any]) -> Topic | None:
    def amount(own: dict[str, Any], text: str) -> str:
        return text if text == numbers.NOTHING else numbers.with_unit(text, own["unit"])

    series = [
        [
            f"{own['name']}; {own['dates']}",
            str(own["n"]),
            amount(own, numbers.estimate(own["mean"], own["s"])),
            amount(own, numbers.significant(own["s"], 3)),
            str(own["out_of_control"]),
        ]
        for own in standing["qc"]
    ]
    rounds = [
        [
            own["name"],
            *(amount(own, numbers.exact(own[key])) for key in ("result", "assigned")),
            *(numbers.places(own[key], 2) for key in ("z", "en")),
        ]
        for own in standing["rounds"]
    ]
    tables = [
        Table([_("Quality control"), "n", _("Mean"), "s", _("Out of control")], series),
        Table(
            [_("Proficiency testing"), _("Our result"), _("Assigned value"), "z", _("En with this budget's U")], rounds
        ),
    ]
    note = _(
        "The procedure's QC of the last year and its rounds of the last three, whether the budget uses them or not. "
        "En is found with this budget's U, where it covers the round."
    )
    shown = [table for table in tables if table.rows]
    return Topic("performance", _("Quality control and proficiency"), tables=shown, notes=[note]) if shown else None


def _day(moment: Any) -> str:
    return str(date(timezone.localtime(moment), "SHORT_DATE_FORMAT"))


def _fate(own: Revision) -> str:
    """Only what never changes later, since the report cannot."""
    if not hasattr(own, "decision"):
        return str(Status(own.status).label)
    decision = own.decision
    verb = _("Approved") if decision.approved else _("Returned for rework")
    parts = [f"{verb}: {decision.particulars.get('approved_by') or decision.by}, {_day(decision.at)}", decision.comment]
    if hasattr(own, "withdrawal"):
        parts += [f"{_('Withdrawn')}: {own.withdrawal.by}, {_day(own.withdrawal.at)}", own.withdrawal.reason]
    return ". ".join(part.rstrip(".") for part in parts if part)


def history(revision: Revision) -> Topic:
    revisions = revision.budget.revisions.filter(number__lte=revision.number).select_related(
        "submitted_by", "simulation", "decision__by", "withdrawal__by"
    )
    rows = [
        [
            str(own),
            f"{own.submitted_by}, {_day(own.submitted_at)}" if own.submitted_at else numbers.NOTHING,
            _fate(own),
            stating.expanded(own.full_result, own.unit),
        ]
        for own in revisions
    ]
    table = Table([_("Revision"), _("Submitted for approval"), _("Decision"), "U"], rows, text_columns=3)
    return Topic("history", _("Revision history"), tables=[table])
