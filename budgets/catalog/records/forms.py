from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.access.fields import FILE_BYTES
from budgets.access.forms import DayField
from budgets.display import numbers
from budgets.engine.document.numbers import parse_number
from budgets.engine.messages import excerpt


def number_of(text: str) -> float:
    if (number := parse_number(text)) is None:
        raise ValidationError(gettext("“{text}” is not a number.").format(text=excerpt(text)))
    return number


class NumberField(forms.Field):
    """Takes a decimal comma or point, in any language."""

    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})

    def prepare_value(self, value: Any) -> Any:
        return numbers.as_typed(value) if isinstance(value, float) else value

    def to_python(self, value: Any) -> Any:
        return None if value is None or not str(value).strip() else number_of(str(value))


class FileField(forms.FileField):
    def to_python(self, data: Any) -> Any:
        if data and data.size > FILE_BYTES:
            raise ValidationError(gettext("The file is larger than {size} MB.").format(size=FILE_BYTES // 2**20))
        return super().to_python(data)


def field_for(field: models.Field[Any, Any], **options: Any) -> Any:
    """For a ModelForm's `formfield_callback`."""
    if isinstance(field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 2})
    if own := {models.FloatField: NumberField, models.DateField: DayField}.get(type(field)):
        options["form_class"] = own
    # Django would capitalise the label, and u is not U.
    return field.formfield(**{"label": field.verbose_name, **options})


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=2000, widget=forms.Textarea({"rows": 2}))


class AttachmentForm(forms.Form):
    file = FileField(label=_("File"))


class RecordForm(forms.ModelForm[Any]):
    """With an instance it is a correction, and asks for the reason."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            self.fields["reason"] = forms.CharField(label=_("Reason for the correction"), max_length=2000)
            self.fields["seen"] = forms.IntegerField(initial=self.instance.version, widget=forms.HiddenInput)

    def record_fields(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name in self.instance.FIELDS}
