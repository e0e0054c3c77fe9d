from django import forms
from django.utils.translation import gettext_lazy as _

from budgets.catalog.models import PROCEDURE_FIELDS, Certificate, Item, Procedure
from budgets.catalog.records.forms import FileField, NumberField, RecordForm, field_for


class ProcedureForm(forms.ModelForm[Procedure]):
    class Meta:
        model = Procedure
        fields = PROCEDURE_FIELDS


class ItemForm(RecordForm):
    class Meta:
        model = Item
        fields = Item.FIELDS
        formfield_callback = field_for


class CertificateForm(RecordForm):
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
