"""The annexes that come from the register, and not from the budget's document."""

import datetime

from django.template.defaultfilters import date
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.display import numbers, stating
from budgets.display.topics.topic import Table, Topic
from budgets.register.models import Decision, Revision, Status
from budgets.register.models.particulars import TrackRecord


def _amount(text: str, unit: str) -> str:
    return text if text == numbers.NOTHING else numbers.with_unit(text, unit)


def performance(track_record: TrackRecord) -> Topic | None:
    series_rows = [
        [
            f"{series['name']}; {series['dates']}",
            str(series["n"]),
            _amount(numbers.estimate(series["mean"], series["s"]), series["unit"]),
            _amount(numbers.significant(series["s"], 3), series["unit"]),
            str(series["out_of_control"]),
        ]
        for series in track_record["qc"]
    ]
    round_rows = [
        [
            pt_round["name"],
            _amount(numbers.exact(pt_round["result"]), pt_round["unit"]),
            _amount(numbers.exact(pt_round["assigned"]), pt_round["unit"]),
            numbers.places(pt_round["z"], 2),
            numbers.places(pt_round["en"], 2),
        ]
        for pt_round in track_record["rounds"]
    ]
    tables = [
        Table([_("Quality control"), "n", _("Mean"), "s", _("Out of control")], series_rows),
        Table(
            [_("Proficiency testing"), _("Our result"), _("Assigned value"), "z", _("En with this budget's U")],
            round_rows,
        ),
    ]
    note = _(
        "The procedure's QC of the last year and its rounds of the last three, whether the budget uses them or not. "
        "En is found with this budget's U, where it covers the round."
    )
    filled = [table for table in tables if table.rows]
    return Topic("performance", _("Quality control and proficiency"), tables=filled, notes=[note]) if filled else None


def _day(moment: datetime.datetime) -> str:
    return str(date(timezone.localtime(moment), "SHORT_DATE_FORMAT"))


def _decided_by(decision: Decision) -> str:
    """An approval keeps the name as it was then."""
    if "approved_by" in decision.particulars:
        return decision.particulars["approved_by"] or str(decision.by)
    return str(decision.by)


def _outcome(revision: Revision) -> str:
    """Only what never changes later, since the report cannot."""
    if not hasattr(revision, "decision"):
        return str(Status(revision.status).label)
    decision = revision.decision
    verb = _("Approved") if decision.approved else _("Returned for rework")
    parts = [f"{verb}: {_decided_by(decision)}, {_day(decision.at)}", decision.comment]
    if hasattr(revision, "withdrawal"):
        parts += [
            f"{_('Withdrawn')}: {revision.withdrawal.by}, {_day(revision.withdrawal.at)}",
            revision.withdrawal.reason,
        ]
    return ". ".join(part.rstrip(".") for part in parts if part)


def history(last: Revision) -> Topic:
    revisions = last.budget.revisions.filter(number__lte=last.number).select_related(
        "submitted_by", "simulation", "decision__by", "withdrawal__by"
    )
    rows = [
        [
            str(revision),
            f"{revision.submitted_by}, {_day(revision.submitted_at)}" if revision.submitted_at else numbers.NOTHING,
            _outcome(revision),
            stating.expanded(revision.require_full_result(), revision.unit),
        ]
        for revision in revisions
    ]
    table = Table([_("Revision"), _("Submitted for approval"), _("Decision"), "U"], rows, text_columns=3)
    return Topic("history", _("Revision history"), tables=[table])
