"""The pages of quality control."""

import datetime

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import WithAnnotations
from typing_extensions import TypedDict

from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records import services as records
from budgets.catalog.records.views import record_form, record_page
from budgets.display import control_chart
from budgets.engine.studies.control_charts import limits_from
from budgets.evidence import exports
from budgets.evidence.forms import LimitsForm, PeriodForm, ResultForm, SeriesForm, SignalNoteForm
from budgets.evidence.models import Limits, Result, Series
from budgets.evidence.services import qc as services
from budgets.evidence.services.judging import Schedule
from budgets.evidence.views.importing import import_page
from budgets.evidence.views.table_input import TableInput
from budgets.web.downloads import table_download
from budgets.web.forms import carry_out, form_page
from budgets.web.listing import Listing, page_of

_CHARTED, _MOST_CHARTED = 100, 1000
_UNANSWERED = Q(retired_at=None, notes=None) & ~Q(signals="")


class LastQcResult(TypedDict):
    """What a list of series shows of each: its last result, and the count of its signals that have no comment."""

    last_date: datetime.date | None
    last_state: str | None
    unanswered: int | None


def with_last_result(series: QuerySet[Series]) -> "QuerySet[WithAnnotations[Series, LastQcResult]]":
    results = Result.objects.filter(series=OuterRef("pk"))
    last = results.filter(retired_at=None).order_by("-date", "-pk")
    unanswered = results.filter(_UNANSWERED).order_by().values("series").annotate(count=Count("pk")).values("count")
    return series.select_related("procedure", "instrument").annotate(
        last_date=Subquery(last.values("date")[:1]),
        last_state=Subquery(last.values("state")[:1]),
        unanswered=Subquery(unanswered),
    )


SERIES: "Listing[WithAnnotations[Series, LastQcResult]]" = Listing(
    "qc",
    ("material", "matrix", "level", "procedure__code", "procedure__name", "instrument__name"),
    {"code": (gettext_lazy("Code"), "procedure__code"), "last": (gettext_lazy("Last result"), "last_date")},
    [
        gettext_lazy("Procedure"),
        gettext_lazy("Control series"),
        gettext_lazy("Last result"),
        gettext_lazy("Signals with no comment"),
    ],
    lambda series: [[series.procedure.code, str(series), series.last_date, series.unanswered]],
    {"signals": (gettext_lazy("Signals with no comment"), Q(unanswered__gt=0))},
)


def overview(request: SignedInRequest) -> HttpResponse:
    return SERIES.answer(request, with_last_result(Series.objects.in_use()), "evidence/qc_list.html")


@needs(Ability.WRITE)
def new_series(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(Procedure, pk=pk)
    return record_form(request, SeriesForm(request.POST or None), _("New control series"), procedure=procedure)


def series_page(request: SignedInRequest, pk: int) -> HttpResponse:
    series = get_object_or_404(Series, pk=pk)
    last = series.results.filter(retired_at=None).last()
    initial = {"lot": last.lot if last else "", "operator": str(request.user)}
    form = ResultForm(request.POST or None, instance=Result(series=series), initial=initial)
    if request.method == "POST":
        request.user.require(Ability.WRITE)
        fields = {"series": series}
        if added := carry_out(
            form, lambda _data: services.add_result(Result, form.record_fields() | fields, actor=request.user)
        ):
            return redirect(f"{series.get_absolute_url()}?entered={added.pk}")
    period = PeriodForm(request.GET)
    period.is_valid()
    since, until = period.cleaned_data.get("since"), period.cleaned_data.get("until")
    results = series.between(since, until).select_related("limits").reverse()
    entered = request.GET.get("entered", "")
    all_limits = list(series.limits.select_related("correction").order_by("-pk"))
    schedule = Schedule(all_limits)
    charted = list(results.filter(retired_at=None)[: _MOST_CHARTED if since else _CHARTED])[::-1]
    return record_page(
        request,
        "evidence/series.html",
        series,
        form=form,
        period=period,
        entered=series.results.filter(pk=entered).first() if entered.isdecimal() and len(entered) < 18 else None,
        chart=_chart(series, charted),
        page=page_of(request, results.prefetch_related("notes")),
        unanswered=series.results.filter(_UNANSWERED).reverse()[:10],
        all_limits=[(limits, schedule.is_replaced(limits)) for limits in all_limits],
    )


def _chart(series: Series, results: list[Result]) -> SafeString | None:
    points = [
        control_chart.Point(
            f"{result.date:%d.%m.%y}",
            result.charted,
            result.limits.lines if result.limits else control_chart.Lines(),
            bool(result.signals),
        )
        for result in results
    ]
    name = _("Range of the pair") if series.has_pairs else _("Result")
    return control_chart.draw(points, ", ".join(filter(None, (name, series.charted_unit))), width=11)


@needs(Ability.WRITE)
def set_limits(request: SignedInRequest, pk: int) -> HttpResponse:
    series = get_object_or_404(Series, pk=pk)
    form = LimitsForm(request.POST or None)
    form.fields["reason"].required = series.limits.exists()
    if series.has_pairs:
        del form.fields["centre"]
    if carry_out(form, lambda data: services.set_limits(series, **data, actor=request.user)):
        return redirect(series)
    lead = _("Choose a period in which the method ran as it should, with twenty results or more if you have them.")
    return form_page(request, _("Control limits"), form, lead=lead)


def _as_entered(limits: Limits) -> dict[str, datetime.date | float | None]:
    """A figure that its period gives is left empty, so that it follows a corrected period."""
    series = limits.series
    figures = {"centre": limits.centre, "sigma": limits.sigma}
    period = series.between(limits.since, limits.until).filter(retired_at=None) if limits.count else ()
    charted = [result.charted for result in period]
    if len(charted) > 1:
        calculated = limits_from(charted, series.has_pairs)
        figures = {key: size for (key, size), given in zip(figures.items(), calculated, strict=True) if size != given}
    return {"since": limits.since, "until": limits.until, "starts_on": limits.starts_on, **figures}


@needs(Ability.WRITE)
def correct_limits(request: SignedInRequest, pk: int) -> HttpResponse:
    mistaken = get_object_or_404(Limits, pk=pk)
    series = mistaken.series
    form = LimitsForm(request.POST or None, initial=_as_entered(mistaken))
    form.fields["reason"].required = form.fields["starts_on"].required = True
    form.fields["starts_on"].help_text = ""
    if series.has_pairs:
        del form.fields["centre"]
    if carry_out(form, lambda data: services.set_limits(series, **data, corrects=pk, actor=request.user)):
        return redirect(series)
    lead = _(
        "The results that these limits judged are judged again. "
        "Their comments and corrective actions stay, and the history keeps the old verdicts."
    )
    return form_page(request, _("Correct the control limits"), form, lead=lead)


def result_page(request: SignedInRequest, pk: int) -> HttpResponse:
    result = get_object_or_404(Result, pk=pk)
    form = SignalNoteForm(request.POST or None)
    if request.method == "POST":
        request.user.require(Ability.WRITE)
        if carry_out(form, lambda data: services.note_signal(result, **data, actor=request.user)):
            return redirect(result.series)
    return record_page(request, "evidence/result.html", result, form=form)


@needs(Ability.WRITE)
def import_results(request: SignedInRequest, pk: int) -> HttpResponse:
    series = get_object_or_404(Series, pk=pk)

    def store(table: TableInput) -> list[Result]:
        added = services.import_results(series, table.rows, table.unit, actor=request.user)
        if added and table.upload:
            records.attach(series, table.upload.name, table.content, actor=request.user)
        return added

    def check(table: TableInput) -> list[Result]:
        return services.new_results(series, table.rows, table.unit, request.user)

    hint = _("A date and the result in each row, and if you like the lot and the operator.")
    return import_page(
        request, exports.layout_of(series), check, store, series.get_absolute_url(), subject=str(series), hint=hint
    )


def export(_request: HttpRequest, pk: int, extension: str) -> HttpResponse:
    return table_download(exports.of_series(get_object_or_404(Series, pk=pk)), f"qc-{pk}", extension)
