"""The pages of proficiency testing."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records.views import record_form, record_page
from budgets.display import numbers
from budgets.display.studies.kinds.proficiency import score_texts
from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.evidence import exports, layouts
from budgets.evidence.forms import RoundForm
from budgets.evidence.models import Round
from budgets.evidence.models.proficiency import document_of
from budgets.evidence.services import proficiency as services
from budgets.evidence.views.importing import import_page
from budgets.evidence.views.studies import display_of
from budgets.web.downloads import table_download


def _scores(pt_round: Round) -> list[str]:
    scores = pt_round.scores
    difference = numbers.exact(float(f"{scores['difference']:.6g}"))
    return [numbers.with_unit(difference, pt_round.unit), *score_texts(scores)]


def rounds(request: SignedInRequest, pk: int) -> HttpResponse:
    procedure = get_object_or_404(Procedure, pk=pk)
    all_rounds = list(procedure.rounds.all())
    in_use = [pt_round for pt_round in all_rounds if not pt_round.retired_at]
    rows = [(pt_round, _scores(pt_round)) for pt_round in reversed(all_rounds)]
    display = None
    fault = ""
    try:
        display = display_of(document_of(in_use)) if in_use else None
    except DocumentError as error:
        fault = error.problems[0].message.render(current_wording())
    context = {"procedure": procedure, "rows": rows, "display": display, "fault": fault}
    return render(request, "evidence/rounds.html", context)


def rounds_beside(_request: SignedInRequest, pk: int) -> HttpResponse:
    return redirect("rounds", get_object_or_404(Round, pk=pk).procedure_id)


def one_round(request: SignedInRequest, pk: int) -> HttpResponse:
    pt_round = get_object_or_404(Round, pk=pk)
    labels = {field.name: field.verbose_name for field in Round._meta.fields}
    facts = [(labels[key], value) for key, value in pt_round.figures.items()]
    score_names = (_("Difference"), _("Bias, %"), "z", "ζ", _("En with the reported U"))
    scores = zip(score_names, _scores(pt_round), strict=True)
    return record_page(request, "evidence/round.html", pt_round, facts=facts, scores=scores)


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


def export(_request: HttpRequest, pk: int, extension: str) -> HttpResponse:
    return table_download(exports.of_rounds(get_object_or_404(Procedure, pk=pk)), f"rounds-{pk}", extension)
