"""The pages of studies."""

import itertools
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records import services as records
from budgets.catalog.records.views import record_page, store
from budgets.display.studies.registry import DISPLAYS, TABLES
from budgets.display.studies.study import StudyDisplay
from budgets.display.topics.topic import Topic
from budgets.engine.document.validation import validate
from budgets.engine.evaluation import evaluate_study_document
from budgets.engine.json_data import JsonDict
from budgets.engine.studies.kinds import level
from budgets.engine.studies.registry import STUDIES
from budgets.evidence import exports
from budgets.evidence.forms import LeaveOutForm
from budgets.evidence.models import Study
from budgets.evidence.models.studies import row_text
from budgets.evidence.services import studies as services
from budgets.evidence.study_form import StudyForm
from budgets.evidence.views.table_input import TableInput, cell_text
from budgets.tables import writing
from budgets.tables.rows import Row
from budgets.web.downloads import table_download
from budgets.web.forms import carry_out, form_page
from budgets.web.listing import page_of


def display_of(document: JsonDict) -> StudyDisplay:
    return StudyDisplay(validate(STUDIES[str(document["kind"])], document), evaluate_study_document(document))


def _numbered(rows: list[Row]) -> list[tuple[int, int | None, Row]]:
    """Each with its index, and with its number among those that are not left out."""
    numbers = itertools.count(1)
    return [(index, None if row.get("left_out") else next(numbers), row) for index, row in enumerate(rows)]


def study_page(request: SignedInRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk)
    display = display_of(study.document)
    columns = TABLES[study.kind].columns(study.rows) if study.rows else []
    flagged = {warning["params"]["number"] for warning in display.result["warnings"] if warning["code"] == "outlier"}
    page = page_of(request, _numbered(study.rows))
    rows = [
        {
            "index": index,
            "number": number,
            "is_flagged": number in flagged,
            "cells": [cell_text(key, row.get(key)) for key, _label in columns],
        }
        for index, number, row in page
    ]
    return record_page(
        request,
        "evidence/study.html",
        study,
        display=display,
        alternatives=display.alternatives(),
        columns=columns,
        rows=rows,
        page=page,
    )


@needs(Ability.WRITE)
def choose_kind(request: SignedInRequest, pk: int) -> HttpResponse:
    kinds = [(kind, display.name, display.hint) for kind, display in DISPLAYS.items()]
    return render(request, "evidence/kinds.html", {"procedure": get_object_or_404(Procedure, pk=pk), "kinds": kinds})


@needs(Ability.WRITE)
def new_study(request: SignedInRequest, pk: int, kind: str) -> HttpResponse:
    if kind not in STUDIES:
        raise Http404
    procedure = get_object_or_404(Procedure, pk=pk)
    rows = services.levels_of(procedure) if kind == level.KIND.name else []
    return _study_form(request, Study(procedure=procedure, kind=kind, settings={}, rows=rows))


@needs(Ability.WRITE)
def correct_study(request: SignedInRequest, pk: int) -> HttpResponse:
    return _study_form(request, get_object_or_404(Study, pk=pk))


def _study_form(request: SignedInRequest, study: Study) -> HttpResponse:
    table = None
    data = request.POST.copy()
    if study_table := TABLES.get(study.kind):
        initial = writing.as_text(study_table.columns(study.rows), study.rows) if study.rows else ""
        table = TableInput(request, study_table.layout, study_table.rows_of, initial)
        if table.unit and not table.was_previewed and not data.get("unit"):
            data["unit"] = table.unit
    form = StudyForm(data or None, instance=study, initial={} if study.pk else {"operator": str(request.user)})
    rows = table.rows if table and not table.is_unchanged else study.rows

    def fields() -> dict[str, Any]:
        return {"procedure": study.procedure, "kind": study.kind, "settings": form.settings(), "rows": rows}

    def preview() -> dict[str, StudyDisplay | Topic | None]:
        trial = Study(**form.record_fields(), **fields())
        records.check(trial)
        display = display_of(trial.document)
        return {"display": display, "alternatives": display.alternatives()}

    @audit.change()
    def save() -> Study:
        if study.pk:
            stored = store(form, request.user, **fields())
        else:
            if services.twin_of(form.record_fields() | fields()):
                messages.info(request, _("This table was imported before, so nothing was added."))
            stored = services.add_study(Study, form.record_fields() | fields(), actor=request.user)
        if table and table.upload:
            records.attach(stored, table.upload.name, table.content, actor=request.user)
        return stored

    previewed = None
    if "save" in data and (not table or table.is_ready):
        if stored := carry_out(form, lambda _data: save()):
            return redirect(stored)
    elif not (table and table.faults):
        previewed = carry_out(form, lambda _data: preview())
    context = {"form": form, "table": table, "study": study, "hint": study.kind_display.hint, **(previewed or {})}
    return render(request, "evidence/study_form.html", context)


@needs(Ability.WRITE)
def leave_out(request: SignedInRequest, pk: int, row: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk)
    if row >= len(study.rows):
        raise Http404
    back = "left_out" in study.rows[row]
    form = LeaveOutForm(request.POST or None, initial={"seen": study.version})
    if carry_out(form, lambda data: services.leave_out(study, row, **data, back=back, actor=request.user)):
        return redirect(study)
    verb = _("Take back in") if back else _("Leave out")
    lead = "" if back else _("A test alone is no ground: say what went wrong. The reason is printed in reports.")
    return form_page(request, f"{verb}: {row_text(study.rows[row])}", form, button=verb, lead=lead)


def export(_request: HttpRequest, pk: int, extension: str) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk)
    if not study.rows:
        raise Http404
    return table_download(exports.of_study(study), f"study-{pk}", extension)
