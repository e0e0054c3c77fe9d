"""The page on which staff ask about one result, or about a table."""

from django import forms
from django.http import HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from budgets.access.permissions import SignedInRequest
from budgets.catalog.forms import ProcedureField
from budgets.catalog.models import Procedure
from budgets.display import terms
from budgets.display.wording import problem_lines
from budgets.engine import DocumentError
from budgets.engine.document.validation import parse_budget
from budgets.engine.json_data import JsonDict
from budgets.evidence.views.table_input import TableInput
from budgets.register.accreditation import in_force_on
from budgets.statements import tables
from budgets.statements.answers import Answer
from budgets.statements.routine_result import pop_limits
from budgets.statements.services import state_all
from budgets.tables.writing import xlsx_of
from budgets.web.downloads import as_download
from budgets.web.forms import DayField, NumberField

_MOST_SHOWN = 200
# What the fields that are seldom set can mend, so the page unfolds them.
_NEEDS_SELDOM_FIELDS = frozenset({"ambiguous", "taken_as_corrected"})


class CommonForm(forms.Form):
    """What is asked of a single result, and what all the rows of a table may share."""

    procedure = ProcedureField(Procedure.objects.all(), label=_("Procedure"), required=False, to_field_name="code")
    matrix = forms.CharField(label=_("Matrix"), required=False)
    unit = forms.CharField(label=_("Unit"), required=False, help_text=_("The budget's, if left empty."))
    date = DayField(label=_("Date"), required=False, help_text=_("Today, if left empty."))
    lower = NumberField(label=_("Lower limit"), required=False)
    upper = NumberField(label=_("Upper limit"), required=False)
    rule = forms.ChoiceField(label=_("Decision rule"), choices=terms.DECISION_RULES.items(), required=False)
    strict = forms.BooleanField(label=_("A result on the limit does not conform"), required=False)
    corrected = forms.NullBooleanField(
        label=_("Correction for bias"),
        required=False,
        widget=forms.Select(choices=(("", "—"), ("true", _("already made")), ("false", _("not made yet: make it")))),
        help_text=_("Only where the budget corrects for a bias."),
    )
    budget = forms.CharField(label=_("Budget"), required=False, help_text=_("Its report number, where two fit."))

    SELDOM = ("strict", "corrected", "budget")

    @property
    def has_seldom_set(self) -> bool:
        return any(self.data.get(name) for name in self.SELDOM)

    def filled_fields(self) -> JsonDict:
        data = {key: value for key, value in self.cleaned_data.items() if value not in (None, "")}
        return data | {key: str(data[key]) for key in ("procedure", "date") if key in data}


class ResultForm(CommonForm):
    """Where the procedure's budget takes the day's readings, it has a field for each input."""

    value = forms.CharField(label=_("Result"), required=False, help_text=_("A number, or a bound such as <0,05."))
    field_order = ("procedure", "value")

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data or None)
        self.fields["procedure"].required = True
        code = data.get("procedure", "").replace("\0", "")
        for revision in in_force_on(None).filter(budget__procedure__code=code):
            budget = parse_budget(revision.document)
            if budget.scope and budget.scope.apply == "model":
                for item in budget.inputs:
                    label = ", ".join(filter(None, (item.symbol, item.name, item.unit)))
                    self.fields[f"inputs.{item.symbol}"] = NumberField(label=label, required=False)

    def result(self) -> JsonDict:
        fields = self.filled_fields()
        limits = pop_limits(fields)
        inputs = {key.removeprefix("inputs."): fields.pop(key) for key in list(fields) if key.startswith("inputs.")}
        return {**fields, "limits": limits, "inputs": inputs}


def _codes(answer: Answer) -> set[str]:
    if "errors" in answer:
        return {error["code"] for error in answer["errors"]}
    return {warning["code"] for warning in answer["warnings"]}


def statement(request: SignedInRequest) -> HttpResponse:
    form = ResultForm(request.GET)
    answer = state_all([form.result()])[0] if form.is_valid() else None
    needs_more = answer is not None and not _NEEDS_SELDOM_FIELDS.isdisjoint(_codes(answer))
    context = {"form": form, "answer": answer, "needs_more": needs_more}
    return render(request, "statements/statement.html", context)


def _preview(rows: list[tuple[int, Answer]]) -> dict[str, list[tuple[int, Answer]] | int]:
    """Where there are too many to show, those that were not stated come first."""
    refused = [(number, answer) for number, answer in rows if "errors" in answer]
    if len(rows) > _MOST_SHOWN:
        rows = refused + [(number, answer) for number, answer in rows if "errors" not in answer]
    return {"rows": rows[:_MOST_SHOWN], "count": len(rows), "refused": len(refused)}


def statement_table(request: SignedInRequest) -> HttpResponse:
    form = CommonForm(request.POST or None)
    table = TableInput(request, tables.LAYOUT)
    preview = {}
    if table.table and table.rows and not table.faults and form.is_valid():
        try:
            answers = tables.state_table(table.table, form.filled_fields())
        except DocumentError as error:
            table.faults += problem_lines(error)
        else:
            if "download" in request.POST and table.is_ready:
                return as_download(xlsx_of(tables.with_answers(table.table, answers)), "results", "xlsx")
            rows = [(row + 1, answer) for row, answer in zip(table.table.outline.data, answers, strict=True)]
            preview = _preview(rows)
    return render(request, "statements/statements.html", {"form": form, "table": table, **preview})
