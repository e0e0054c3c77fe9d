"""Changes to a control series. Each locks the series, and judges again the points that it can affect."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NotRequired

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from typing_extensions import TypedDict

from budgets.access import audit
from budgets.access.audit import Action
from budgets.access.models import AuditEntry, User
from budgets.access.roles import Ability
from budgets.catalog.records import services as records
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.studies import control_charts
from budgets.evidence.models import Limits, Result, Series, SignalNote
from budgets.evidence.services.judging import Schedule, judge, judge_again
from budgets.tables.measures import differ
from budgets.tables.rows import Row, number_in, text_in

FEWEST_FOR_LIMITS = 10
_BATCH = 1000
_LONGEST_NOTICE = datetime.timedelta(days=366)


class EnteredResult(TypedDict):
    """A QC result for the series with this id."""

    series: int
    value: float
    second: NotRequired[float | None]
    date: NotRequired[datetime.date]
    lot: NotRequired[str]
    operator: NotRequired[str]


def _locked(series: Series, actor: User) -> Series:
    actor.require(Ability.WRITE)
    return records.lock(series)


@audit.change()
def add_result(_model: type[Result], fields: dict[str, Any], *, actor: User) -> Result:
    series = _locked(fields["series"], actor)
    limits = Schedule(series.limits.all()).on(fields.get("date") or timezone.localdate())
    result = records.create(Result, {**fields, "limits": limits}, actor=actor)
    _follow(series, result.date, actor)
    return Result.objects.get(pk=result.pk)


class _HeldResults:
    """Every result ever entered. A corrected one also counts as it was, so that an old file cannot bring it back."""

    def __init__(self, series: Series) -> None:
        now = {str(pk): (str(day), *rest) for pk, day, *rest in series.results.values_list("pk", *Result.FIELDS)}
        then: dict[str, tuple[Json, ...]] = {}
        corrected = [str(pk) for pk in series.results.filter(version__gt=1).values_list("pk", flat=True)]
        entries = AuditEntry.objects.filter(subject_type=Result._meta.label_lower, subject_id__in=corrected)
        for entry in entries.filter(action="corrected"):
            later = zip(Result.FIELDS, then.get(entry.subject_id, now[entry.subject_id]), strict=True)
            then[entry.subject_id] = tuple(entry.changes.get(key, [value])[0] for key, value in later)
        self._texts: dict[tuple[Json, ...], list[tuple[Json, ...]]] = defaultdict(list)
        as_first_entered = [fields for pk, fields in then.items() if fields != now[pk]]
        for fields in [*now.values(), *as_first_entered]:
            self._texts[fields[:3]].append(fields[3:])

    def take(self, result: Result) -> bool:
        """Whether one was there for it. A lot or an operator tells two apart only where both have one."""
        alike = self._texts[str(result.date), result.value, result.second]
        texts = (result.lot, result.operator)
        for held in alike:
            if all(not (one and other) or one == other for one, other in zip(held, texts, strict=True)):
                alike.remove(held)
                return True
        return False


def new_results(series: Series, rows: Iterable[Row], unit: str, actor: User) -> list[Result]:
    """The rows of a table that the series does not hold yet, checked and not saved."""
    if differ(unit, series.unit):
        message = _("The table is in %(own)s, and the series is kept in %(unit)s.")
        raise ValidationError(message % {"own": unit, "unit": series.unit})
    held = _HeldResults(series)
    schedule = Schedule(series.limits.all())
    new = []
    for number, row in enumerate(rows, 1):
        day = datetime.date.fromisoformat(text_in(row, "date"))
        result = Result(
            series=series,
            date=day,
            value=number_in(row, "first" if series.has_pairs else "value"),
            second=number_in(row, "second") if "second" in row else None,
            lot=text_in(row, "lot"),
            operator=text_in(row, "operator"),
            limits=schedule.on(day),
            created_by=actor,
        )
        if reason := text_in(row, "left_out"):
            result.retired_at = timezone.now()
            result.retired_because = reason
        try:
            result.check_content()
        except ValidationError as error:
            raise ValidationError(
                _("Row %(row)s of the data: %(fault)s") % {"row": number, "fault": error.messages[0]}
            ) from None
        if not held.take(result):
            new.append(result)
    return new


@audit.change()
def import_results(series: Series, rows: list[Row], unit: str = "", *, actor: User) -> list[Result]:
    """All or nothing. Gives those that were added."""
    series = _locked(series, actor)
    return _stored(series, new_results(series, rows, unit, actor), actor)


def _stored(series: Series, results: list[Result], actor: User) -> list[Result]:
    if added := Result.objects.bulk_create(results, _BATCH):
        days = [result.date for result in added]
        first, last = min(days), max(days)
        summary: JsonDict = {"results": len(added), "since": str(first), "until": str(last)}
        audit.record(actor, Action.IMPORTED, series, after=summary, also=added)
        _follow(series, first, actor)
    return added


@audit.change()
def add_results(rows: list[EnteredResult], *, actor: User) -> list[Result]:
    """All or nothing, for any series. Unlike an import, it takes a result that equals an earlier one as a new one."""
    actor.require(Ability.WRITE)
    series_by_id = Series.objects.in_use().prefetch_related("limits").in_bulk({row["series"] for row in rows})
    results: list[Result] = []
    faults: dict[str, list[str]] = {}
    by_series = defaultdict(list)
    for place, row in enumerate(rows):
        try:
            series = series_by_id.get(row["series"])
            if not series:
                raise ValidationError({"series": _("This register has no such series in use.")})
            result = Result(**{**row, "series": series}, created_by=actor)
            result.check_content()
        except ValidationError as error:
            faults |= {f"results.{place}.{key}": messages for key, messages in error.message_dict.items()}
        else:
            result.limits = Schedule(series.limits.all()).on(result.date)
            results.append(result)
            by_series[series].append(result)
    if faults:
        raise ValidationError(faults)
    for series, added in by_series.items():
        _stored(series, added, actor)
    judged = Result.objects.in_bulk([result.pk for result in results])
    return [judged[result.pk] for result in results]


@audit.change()
def correct_result(
    result: Result, changes: dict[str, Any], reason: str, *, actor: User, seen: int | None = None
) -> Result:
    series = _locked(result.series, actor)
    before = Result.objects.get(pk=result.pk).date
    result = records.correct(result, changes, reason, actor=actor, seen=seen)
    if result.date != before:
        series.results.filter(pk=result.pk).update(limits=Schedule(series.limits.all()).on(result.date))
    _follow(series, min(before, result.date), actor)
    return result


@audit.change()
def retire_result(result: Result, reason: str, *, actor: User) -> Result:
    series = _locked(result.series, actor)
    result = records.retire(result, reason, actor=actor)
    _follow(series, result.date, actor)
    return result


@audit.change()
def set_limits(
    series: Series,
    *,
    actor: User,
    since: datetime.date | None = None,
    until: datetime.date | None = None,
    centre: float | None = None,
    sigma: float | None = None,
    starts_on: datetime.date | None = None,
    corrects: int | None = None,
    reason: str = "",
) -> Limits:
    """From the period, except for what is typed in.

    Results keep the limits that they have, unless those are the ones that these correct, or these start in the past.
    """
    series = _locked(series, actor)
    today = timezone.localdate()
    corrected = series.limits.filter(pk=corrects, correction=None).first() if corrects else None
    if corrects and not corrected:
        raise ValidationError({"corrects": _("This series has no such limits, or they have been corrected already.")})
    starts_on = starts_on or (corrected.starts_on if corrected else today)
    if starts_on > today + _LONGEST_NOTICE:
        raise ValidationError({"starts_on": _("This date is more than a year ahead.")})
    if series.limits.exists():
        records.require_reason(reason)
    if series.has_pairs and centre is not None:
        raise ValidationError({"centre": _("A chart of ranges takes σ alone.")})
    source: dict[str, datetime.date | int] = {}
    if sigma is None or (centre is None and not series.has_pairs):
        results = list(series.between(since, until).filter(retired_at=None))
        if len(results) < FEWEST_FOR_LIMITS:
            message = _("The period has %(count)s results, and limits need at least %(least)s.")
            raise ValidationError(message % {"count": len(results), "least": FEWEST_FOR_LIMITS})
        charted = [result.charted for result in results]
        calculated_centre, calculated_sigma = control_charts.limits_from(charted, series.has_pairs)
        centre = calculated_centre if centre is None else centre
        sigma = calculated_sigma if sigma is None else sigma
        source = {"since": results[0].date, "until": results[-1].date, "count": len(results)}
    if not 1e-100 < sigma < 1e100 or abs(centre or 0) > 1e100:
        raise ValidationError({"sigma": _("σ must be above zero. If the results are all the same, type it in.")})
    limits = series.limits.create(
        centre=centre, sigma=sigma, **source, starts_on=starts_on, corrects=corrected, reason=reason.strip(), by=actor
    )
    after = {
        "centre": centre,
        "sigma": sigma,
        "starts_on": str(starts_on),
        "period": limits.period,
        "corrects": corrects,
    }
    audit.record(actor, Action.LIMITS_SET, series, after=after, reason=limits.reason, also=[limits])
    if series.results.filter(limits=None).update(limits=limits):
        judge(series, datetime.date.min)
    else:
        is_backdated = starts_on < today and not (corrected and corrected.starts_on == starts_on)
        judge_again(series, limits, starts_on if is_backdated else None, actor)
    records.changed.send(Series, record=series, actor=actor)
    return limits


@audit.change()
def note_signal(result: Result, comment: str, action: str = "", *, actor: User) -> SignalNote:
    series = _locked(result.series, actor)
    action = action.strip()
    if not comment.strip():
        raise ValidationError({"comment": _("Fill this in.")})
    note = result.notes.create(comment=comment, action=action, by=actor)
    audit.record(actor, Action.SIGNAL_NOTED, result, after={"comment": comment, "action": action}, also=[note])
    if action:
        records.changed.send(Series, record=series, actor=actor)
    return note


def _follow(series: Series, since: datetime.date, actor: User) -> None:
    judge(series, since)
    records.changed.send(Series, record=series, actor=actor)
