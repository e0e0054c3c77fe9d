"""The pages of quality control."""

from typing import Any

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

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
from budgets.web.downloads import table_download
from budgets.web.forms import carry_out, form_page
from budgets.web.listing import Listing, page_of

_CHARTED, _MOST_CHARTED = 100, 1000
_UNANSWERED = Q(retired_at=None, notes=None) & ~Q(signals="")


def with_last_result(series: QuerySet[Series]) -> QuerySet[Series]:
    own = Result.objects.filter(series=OuterRef("pk"))
    last = own.filter(retired_at=None).order_by("-date", "-pk")
    unanswered = own.filter(_UNANSWERED).order_by().values("series").annotate(count=Count("pk")).values("count")
    return series.select_related("procedure", "instrument").annotate(
        last_date=Subquery(last.values("date")[:1]),
        last_state=Subquery(last.values("state")[:1]),
        unanswered=Subquery(unanswered),
    )


SERIES = Listing(
    "qc",
    ("material", "matrix", "level", "procedure__code", "procedure__name", "instrument__name"),
    {"code": (gettext_lazy("Code"), "procedure__code"), "last": (gettext_lazy("Last result"), "last_date")},
    [
        gettext_lazy("Procedure"),
        gettext_lazy("Control series"),
        gettext_lazy("Last result"),
        gettext_lazy("Signals with no comment"),
    ],
    lambda own: [[own.procedure.code, str(own), own.last_date, own.unanswered]],
    {"signals": (gettext_lazy("Signals with no comment"), Q(unanswered__gt=0))},
)


def overview(request: SignedInRequest) -> HttpResponse:
    return SERIES.answer(request, with_last_result(Series.objects.in_use()), "evidence/qc_list.html")


@needs(Ability.WRITE)
def new_series(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(Procedure, pk=pk)
    return record_form(request, SeriesForm(request.POST or None), _("New control series"), procedure=procedure)


def series(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Series, pk=pk)
    last = found.results.filter(retired_at=None).last()
    initial = {"lot": last.lot if last else "", "operator": str(request.user)}
    form = ResultForm(request.POST or None, instance=Result(series=found), initial=initial)
    if request.method == "POST":
        request.user.require(Ability.WRITE)
        fields = {"series": found}
        if added := carry_out(
            form, lambda _data: services.add_result(Result, form.record_fields() | fields, actor=request.user)
        ):
            return redirect(f"{found.get_absolute_url()}?entered={added.pk}")
    (period := PeriodForm(request.GET)).is_valid()
    since, until = period.cleaned_data.get("since"), period.cleaned_data.get("until")
    results = found.between(since, until).select_related("limits").reverse()
    entered = request.GET.get("entered", "")
    every = list(found.limits.select_related("correction").order_by("-pk"))
    schedule = Schedule(every)
    return record_page(
        request,
        "evidence/series.html",
        found,
        form=form,
        period=period,
        entered=found.results.filter(pk=entered).first() if entered.isdecimal() and len(entered) < 18 else None,
        chart=_chart(found, list(results.filter(retired_at=None)[: _MOST_CHARTED if since else _CHARTED])[::-1]),
        page=page_of(request, results.prefetch_related("notes")),
        unanswered=found.results.filter(_UNANSWERED).reverse()[:10],
        limits=[(limits, schedule.is_replaced(limits)) for limits in every],
    )


def _chart(of: Series, results: list[Result]) -> Any:
    points = [
        control_chart.Point(
            f"{own.date:%d.%m.%y}",
            own.charted,
            own.limits.lines if own.limits else control_chart.Lines(),
            bool(own.signals),
        )
        for own in results
    ]
    return control_chart.draw(
        points,
        ", ".join(filter(None, (_("Range of the pair") if of.has_pairs else _("Result"), of.charted_unit))),
        width=11,
    )


@needs(Ability.WRITE)
def limits(request: SignedInRequest, pk: int) -> HttpResponse:
    found, form = get_object_or_404(Series, pk=pk), LimitsForm(request.POST or None)
    form.fields["reason"].required = found.limits.exists()
    if found.has_pairs:
        del form.fields["centre"]
    if carry_out(form, lambda data: services.set_limits(found, **data, actor=request.user)):
        return redirect(found)
    lead = _("Choose a period in which the method ran as it should, with twenty results or more if you have them.")
    return form_page(request, _("Control limits"), form, lead=lead)


def _as_entered(limits: Limits) -> dict[str, Any]:
    """A figure that its period gives is left empty, so that it follows a corrected period."""
    series, figures = limits.series, {"centre": limits.centre, "sigma": limits.sigma}
    period = series.between(limits.since, limits.until).filter(retired_at=None) if limits.count else ()
    if len(charted := [result.charted for result in period]) > 1:
        calculated = limits_from(charted, series.has_pairs)
        figures = {key: size for (key, size), given in zip(figures.items(), calculated, strict=True) if size != given}
    return {"since": limits.since, "until": limits.until, "starts_on": limits.starts_on, **figures}


@needs(Ability.WRITE)
def correct_limits(request: SignedInRequest, pk: int) -> HttpResponse:
    mistaken = get_object_or_404(Limits, pk=pk)
    found = mistaken.series
    form = LimitsForm(request.POST or None, initial=_as_entered(mistaken))
    form.fields["reason"].required = form.fields["starts_on"].required = True
    form.fields["starts_on"].help_text = ""
    if found.has_pairs:
        del form.fields["centre"]
    if carry_out(form, lambda data: services.set_limits(found, **data, corrects=pk, actor=request.user)):
        return redirect(found)
    lead = _(
        "The results that these limits judged are judged again. "
        "Their comments and corrective actions stay, and the history keeps the old verdicts."
    )
    return form_page(request, _("Correct the control limits"), form, lead=lead)


def result(request: SignedInRequest, pk: int) -> HttpResponse:
    found, form = get_object_or_404(Result, pk=pk), SignalNoteForm(request.POST or None)
    if request.method == "POST":
        request.user.require(Ability.WRITE)
        if carry_out(form, lambda data: services.note_signal(found, **data, actor=request.user)):
            return redirect(found.series)
    return record_page(request, "evidence/result.html", found, form=form)


@needs(Ability.WRITE)
def import_results(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Series, pk=pk)

    def store(table: Any) -> list[Result]:
        if (added := services.import_results(found, table.rows, table.unit, actor=request.user)) and table.upload:
            records.attach(found, table.upload.name, table.content, actor=request.user)
        return added

    def check(table: Any) -> list[Result]:
        return services.new_results(found, table.rows, table.unit, request.user)

    hint = _("A date and the result in each row, and if you like the lot and the operator.")
    return import_page(
        request, exports.layout_of(found), check, store, found.get_absolute_url(), subject=found, hint=hint
    )


def export(_request: Any, pk: int, extension: str) -> HttpResponse:
    return table_download(exports.of_series(get_object_or_404(Series, pk=pk)), f"qc-{pk}", extension)
