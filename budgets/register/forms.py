from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from budgets.catalog.forms import ProcedureField
from budgets.catalog.models import Procedure
from budgets.display.wording import problem_lines
from budgets.engine import DocumentError
from budgets.engine.json_data import Json
from budgets.register.files import PDF_BYTES, read_file
from budgets.register.linking import filled
from budgets.web.forms import DayField, password_field


def _comment_field(label: StrOrPromise, required: bool) -> forms.CharField:
    return forms.CharField(label=label, required=required, max_length=4000, widget=forms.Textarea({"rows": 2}))


class DecisionForm(forms.Form):
    # The revision that the manager was looking at.
    seen = forms.CharField(widget=forms.HiddenInput)


class ApprovalForm(DecisionForm):
    comment = _comment_field(_("Comment (optional)"), required=False)
    password = password_field(_("Your password"), "current-password")


class ReturnForm(DecisionForm):
    comment = _comment_field(_("What has to be changed"), required=True)


class AcceptanceForm(DecisionForm):
    reason = _comment_field(_("Why it may stand"), required=True)


class UploadForm(forms.Form):
    document = forms.FileField(
        label=_("Document"),
        help_text=_("A JSON or YAML file in the labuncert/1 format, up to 5 MB, or a PDF report that labuncert made."),
        widget=forms.FileInput({"accept": ".json,.yaml,.yml,.pdf"}),
    )

    def clean_document(self) -> Json:
        file = self.cleaned_data["document"]
        try:
            document = read_file(file.read(PDF_BYTES + 1), file.name)
            filled(document).calculate()
        except DocumentError as error:
            raise ValidationError(problem_lines(error)) from None
        return document


class CommentForm(forms.Form):
    symbol = forms.CharField(label=_("Symbol"), max_length=200)
    text = _comment_field(_("Comment"), required=True)


class CopyForm(forms.Form):
    procedure = ProcedureField(Procedure.objects.all(), label=_("Procedure"))


class ScopeForm(forms.Form):
    on = DayField(label=_("In force on"), required=False)
