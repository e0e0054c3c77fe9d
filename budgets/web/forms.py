"""What all forms share: fields for numbers, days and files, and calling a service with a form's data."""

from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext
from django_stubs_ext import StrOrPromise

from budgets.display import numbers
from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.engine.document.numbers import parse_number
from budgets.engine.messages import excerpt

# Of any file that is uploaded.
FILE_BYTES = 20 * 2**20

T = TypeVar("T")


def carry_out(form: forms.BaseForm, service: Callable[[dict[str, Any]], T]) -> T | None:
    """The record that a service makes of a valid form's data; None where the form or the service found a fault."""
    if form.is_valid():
        try:
            return service(form.cleaned_data)
        except ValidationError as error:
            for name, errors in error.update_error_dict({}).items():
                form.add_error(name if name in form.fields else None, errors)
        except DocumentError as error:
            add_problems(form, error)
    return None


def add_problems(form: forms.BaseForm, error: DocumentError) -> None:
    """Each beside the field that its path leads to, if there is one."""
    for problem in error.as_data(current_wording()):
        path = problem["path"]
        names = [name for name in (path, path.partition(".")[0]) if name in form.fields]
        form.add_error(names[0] if names else None, problem["message"])


def password_field(label: StrOrPromise, autocomplete: str = "new-password") -> forms.CharField:
    return forms.CharField(label=label, strip=False, widget=forms.PasswordInput({"autocomplete": autocomplete}))


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    input_formats = ("%Y-%m-%d", "%d.%m.%Y")


def number_of(text: str) -> float:
    if (number := parse_number(text)) is None:
        raise ValidationError(gettext("“{text}” is not a number.").format(text=excerpt(text)))
    return number


class NumberField(forms.Field):
    """Takes a decimal comma or point, in any language."""

    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})

    def prepare_value(self, value: float | str | None) -> str | None:
        return numbers.as_typed(value) if isinstance(value, float) else value

    def to_python(self, value: float | str | None) -> float | None:
        return None if value is None or not str(value).strip() else number_of(str(value))


class FileField(forms.FileField):
    def to_python(self, data: "File[bytes] | None") -> "File[bytes] | None":
        if data and data.size > FILE_BYTES:
            raise ValidationError(gettext("The file is larger than {size} MB.").format(size=FILE_BYTES // 2**20))
        return super().to_python(data)


def field_for(field: models.Field[Any, Any], **options: Any) -> forms.Field | None:
    """For a ModelForm's `formfield_callback`."""
    if isinstance(field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 2})
    if form_class := {models.FloatField: NumberField, models.DateField: DayField}.get(type(field)):
        options["form_class"] = form_class
    # Django would capitalise the label, and u is not U.
    return field.formfield(**{"label": field.verbose_name, **options})


def form_page(request: HttpRequest, title: str, form: forms.BaseForm, **context: Any) -> HttpResponse:
    return render(request, "form.html", {"title": title, "form": form, **context})
