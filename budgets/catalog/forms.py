from django import forms

from budgets.catalog.models import PROCEDURE_FIELDS, Procedure


class ProcedureForm(forms.ModelForm[Procedure]):
    class Meta:
        model = Procedure
        fields = PROCEDURE_FIELDS
