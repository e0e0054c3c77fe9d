from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from budgets.catalog.records.models import R
from budgets.web.forms import FileField


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=2000, widget=forms.Textarea({"rows": 2}))


class AttachmentForm(forms.Form):
    file = FileField(label=_("File"))


class RecordForm(forms.ModelForm[R]):
    """With an instance it is a correction, and asks for the reason."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            self.fields["reason"] = forms.CharField(label=_("Reason for the correction"), max_length=2000)
            self.fields["seen"] = forms.IntegerField(initial=self.instance.version, widget=forms.HiddenInput)

    def record_fields(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name in self.instance.FIELDS}
