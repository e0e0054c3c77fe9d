"""The pages of proficiency testing."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records.views import record_form, record_page
from budgets.display import numbers
from budgets.display.studies.trueness import scores
from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.evidence import exports
from budgets.evidence.forms import RoundForm
from budgets.evidence.models import Round
from budgets.evidence.models.proficiency import document_of
from budgets.evidence.services import proficiency as services
from budgets.evidence.views.importing import import_page
from budgets.evidence.views.studies import display_of
from budgets.tables import layouts
from budgets.web.downloads import table_download


def _scores(of: Round) -> list[str]:
    figures = of.scores
    return [numbers.with_unit(numbers.exact(float(f"{figures['difference']:.6g}")), of.unit), *scores(figures)]


def rounds(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(Procedure, pk=pk)
    every = list(procedure.rounds.all())
    in_use = [own for own in every if not own.retired_at]
    context: dict[str, Any] = {"procedure": procedure, "rows": [(each, _scores(each)) for each in reversed(every)]}
    try:
        context["display"] = in_use and display_of(document_of(in_use))
    except DocumentError as error:
        context["fault"] = error.problems[0].message.render(current_wording())
    return render(request, "evidence/rounds.html", context)


def rounds_beside(_request: SignedInRequest, pk: int) -> HttpResponse:
    return redirect("rounds", get_object_or_404(Round, pk=pk).procedure_id)


def one_round(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Round, pk=pk)
    facts = [(Round._meta.get_field(key).verbose_name, value) for key, value in found.figures.items()]  # type: ignore[union-attr]
    return record_page(
        request,
        "evidence/round.html",
        found,
        facts=facts,
        scores=zip((_("Difference"), _("Bias, %"), "z", "ζ", _("En with the reported U")), _scores(found), strict=True),
    )


@needs(Ability.WRITE)
def new_round(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(Procedure, pk=pk)
    last = procedure.rounds.values("provider", "matrix", "unit").last()
    return record_form(request, RoundForm(request.POST or None, initial=last), _("New round"), procedure=procedure)


@needs(Ability.WRITE)
def import_rounds(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(Procedure, pk=pk)
    return import_page(
        request,
        layouts.DATED_ROUNDS,
        lambda table: services.new_rounds(procedure, table.rows, table.unit),
        lambda table: services.import_rounds(procedure, table.rows, table.unit, actor=request.user),
        reverse("rounds", args=[pk]),
        subject=f"{procedure.code}: {_('Proficiency testing')}",
        hint=_(
            "A row for each round: its date, our result and the assigned value. "
            "Where they are known, add σ_pt, and the u of the assigned value or s_R with the participants."
        ),
    )


def export(_request: Any, pk: int, extension: str) -> HttpResponse:
    return table_download(exports.of_rounds(get_object_or_404(Procedure, pk=pk)), f"rounds-{pk}", extension)
