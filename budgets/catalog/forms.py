import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from budgets.catalog.models import PROCEDURE_FIELDS, Certificate, Item, Procedure
from budgets.catalog.records.forms import ReasonForm, RecordForm
from budgets.engine.json_data import JsonDict
from budgets.web.forms import FileField, NumberField, field_for, number_of


def times_ten_to(power: int, number: float) -> float:
    """In decimal, so that 0.07 % is 0.0007 with no binary noise."""
    return float(Decimal(repr(number)).scaleb(power))


def _capability_entry(ends: list[str], size: str) -> JsonDict:
    is_relative = size.endswith("%")
    expanded = number_of(size.removesuffix("%"))
    if is_relative:
        expanded = times_ten_to(-2, expanded)
    where = dict(zip(("low", "high"), map(number_of, ends), strict=False))
    return {**where, "expanded": expanded, "k": 2, "relative": is_relative}


class CapabilityForm(ReasonForm):
    cmc = forms.CharField(
        label=_("Calibration and measurement capability, CMC"),
        help_text=_(
            "One U; or a formula in x; or lines “from; to; U” or “at; U”, where U may end in %. Leave empty for none."
        ),
        required=False,
        max_length=50_000,
        widget=forms.Textarea({"rows": 5}),
    )
    unit = forms.CharField(label=_("Unit"), max_length=60, required=False)
    field_order = ("cmc", "unit")

    def clean_cmc(self) -> JsonDict | None:
        lines = [line.strip() for line in self.cleaned_data["cmc"].replace("\t", ";").splitlines() if line.strip()]
        if not lines:
            return None
        is_formula = len(lines) == 1 and not re.fullmatch(r".*%|[^(]*;.*", lines[0])
        if is_formula:
            return {"expanded": lines[0]}
        entries = []
        for *ends, size in (line.split(";") for line in lines):
            if len(ends) > 2 or (not ends and len(lines) > 1):
                raise forms.ValidationError(_("With several uncertainties, each needs its point or its range."))
            entries.append(_capability_entry(ends, size))
        return {"entries": entries}


class ProcedureForm(forms.ModelForm[Procedure]):
    class Meta:
        model = Procedure
        fields = PROCEDURE_FIELDS

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["review_months"].required = False

    def clean_review_months(self) -> int:
        months = self.cleaned_data["review_months"]
        return self.instance.review_months if months is None else months


class ItemForm(RecordForm[Item]):
    class Meta:
        model = Item
        fields = Item.FIELDS
        formfield_callback = field_for


class CertificateForm(RecordForm[Certificate]):
    file = FileField(label=_("Scan of the certificate"), required=False)

    class Meta:
        model = Certificate
        fields = Certificate.FIELDS[:-1]
        formfield_callback = field_for


class EntryForm(forms.Form):
    low = NumberField(label=_("At, or from"), required=False)
    high = NumberField(label=_("To"), required=False)
    expanded = NumberField(label="U")
    k = NumberField(label="k")
    per_cent = forms.BooleanField(label=_("U is in per cent"), required=False)


EntryForms = forms.formset_factory(EntryForm, extra=6, max_num=1000)


class _ByCodeAndName:
    def label_from_instance(self, obj: Procedure) -> str:
        return f"{obj.code} · {obj.name}"


class ProcedureField(_ByCodeAndName, forms.ModelChoiceField[Procedure]):
    pass


class ProceduresField(_ByCodeAndName, forms.ModelMultipleChoiceField[Procedure]):
    pass
