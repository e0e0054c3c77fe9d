"""The pages of studies."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records import services as records
from budgets.catalog.records.views import record_page, store
from budgets.display.studies import terms
from budgets.display.studies.calibration import alternatives
from budgets.display.studies.study import StudyDisplay
from budgets.engine import evaluate
from budgets.engine.document.validation import validate
from budgets.engine.studies.kinds.calibration import Calibration
from budgets.engine.studies.kinds.calibration.choices import choices
from budgets.engine.studies.registry import STUDIES
from budgets.evidence import exports
from budgets.evidence.forms import LeaveOutForm, StudyForm
from budgets.evidence.models import Study
from budgets.evidence.models.studies import row_text
from budgets.evidence.services import studies as services
from budgets.evidence.views.table_input import TableInput, cell_text
from budgets.tables import writing
from budgets.tables.studies import TABLES
from budgets.web.downloads import table_download
from budgets.web.forms import carry_out, form_page
from budgets.web.listing import page_of


def display_of(document: dict[str, Any]) -> StudyDisplay:
    return StudyDisplay(validate(STUDIES[document["kind"]], document), evaluate(document))


def _shown(record: Study) -> dict[str, Any]:
    display = display_of(record.document)
    return {
        "display": display,
        "alternatives": isinstance(display.study, Calibration) and alternatives(choices(display.study)),
    }


def study(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Study, pk=pk)
    shown, columns = _shown(found), TABLES[found.kind].columns(found.rows) if found.rows else []
    flagged = {own["params"]["number"] for own in shown["display"].result["warnings"] if own["code"] == "outlier"}
    numbered, number = [], 0
    for index, row in enumerate(found.rows):
        number += not row.get("left_out")
        numbered.append((index, None if row.get("left_out") else number, row))
    page = page_of(request, numbered)
    rows = [
        {
            "index": index,
            "number": own,
            "is_flagged": own in flagged,
            "cells": [cell_text(key, row.get(key)) for key, _label in columns],
        }
        for index, own, row in page
    ]
    return record_page(request, "evidence/study.html", found, **shown, columns=columns, rows=rows, page=page)


@needs(Ability.WRITE)
def choose_kind(request: SignedInRequest, pk: int) -> HttpResponse:
    kinds = [(kind, name, terms.HINTS[kind]) for kind, name in terms.KINDS.items()]
    return render(request, "evidence/kinds.html", {"procedure": get_object_or_404(Procedure, pk=pk), "kinds": kinds})


@needs(Ability.WRITE)
def new_study(request: SignedInRequest, pk: int, kind: str) -> HttpResponse:
    if kind not in STUDIES:
        raise Http404
    procedure = get_object_or_404(Procedure, pk=pk)
    rows = services.levels_of(procedure) if kind == "level" else []
    return _study_form(request, Study(procedure=procedure, kind=kind, settings={}, rows=rows))


@needs(Ability.WRITE)
def correct_study(request: SignedInRequest, pk: int) -> HttpResponse:
    return _study_form(request, get_object_or_404(Study, pk=pk))


def _study_form(request: SignedInRequest, instance: Study) -> HttpResponse:
    table, data = None, request.POST.copy()
    if shape := TABLES.get(instance.kind):
        initial = writing.as_text(shape.columns(instance.rows), instance.rows) if instance.rows else ""
        table = TableInput(request, shape.layout, shape.rows_of, initial)
        if table.unit and not table.was_previewed and not data.get("unit"):
            data["unit"] = table.unit
    form = StudyForm(data or None, instance=instance, initial={} if instance.pk else {"operator": str(request.user)})
    rows = table.rows if table and not table.is_unchanged else instance.rows

    def fields() -> dict[str, Any]:
        return {"procedure": instance.procedure, "kind": instance.kind, "settings": form.settings(), "rows": rows}

    def preview(_data: dict[str, Any]) -> dict[str, Any]:
        records.check(trial := Study(**form.record_fields(), **fields()))
        return _shown(trial)

    @audit.change()
    def save(_data: dict[str, Any]) -> Study:
        if instance.pk:
            stored: Study = store(form, request.user, **fields())
        else:
            if services.twin_of(form.record_fields() | fields()):
                messages.info(request, _("This table was imported before, so nothing was added."))
            stored = services.add_study(Study, form.record_fields() | fields(), actor=request.user)
        if table and table.upload:
            records.attach(stored, table.upload.name, table.content, actor=request.user)
        return stored

    shown = None
    if "save" in data and (not table or table.is_ready):
        if stored := carry_out(form, save):
            return redirect(stored)
    elif not (table and table.faults):
        shown = carry_out(form, preview)
    context = {"form": form, "table": table, "study": instance, "hint": terms.HINTS[instance.kind], **(shown or {})}
    return render(request, "evidence/study_form.html", context)


@needs(Ability.WRITE)
def leave_out(request: SignedInRequest, pk: int, row: int) -> HttpResponse:
    found = get_object_or_404(Study, pk=pk)
    if row >= len(found.rows):
        raise Http404
    back, form = "left_out" in found.rows[row], LeaveOutForm(request.POST or None, initial={"seen": found.version})
    if carry_out(form, lambda data: services.leave_out(found, row, **data, back=back, actor=request.user)):
        return redirect(found)
    verb = _("Take back in") if back else _("Leave out")
    lead = "" if back else _("A test alone is no ground: say what went wrong. The reason is printed in reports.")
    return form_page(request, f"{verb}: {row_text(found.rows[row])}", form, button=verb, lead=lead)


def export(_request: Any, pk: int, extension: str) -> HttpResponse:
    if not (found := get_object_or_404(Study, pk=pk)).rows:
        raise Http404
    return table_download(exports.of_study(found), f"study-{pk}", extension)
