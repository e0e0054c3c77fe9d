"""The form of a study, which is made from the keys of its kind."""

import re
from collections.abc import Mapping
from typing import Any, Literal, get_args, get_origin

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from pydantic.fields import FieldInfo

from budgets.catalog.records.forms import RecordForm
from budgets.display import numbers
from budgets.display.studies.keys import FRACTION_HELP, SUMMARY, Key, TypedAs
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.studies.lists import Sample
from budgets.evidence.models import Study
from budgets.tables.cells import hundredth
from budgets.web.forms import NumberField, field_for, number_of

_SLOPING_LIMIT = re.compile(r"(.*\d)\s*([-+−])\s*(.*\d)\s*[*·]?\s*[xх]")


class FractionField(NumberField):
    """Takes a per cent sign too."""

    def to_python(self, value: float | str | None) -> float | None:
        text = str(value or "").strip()
        return hundredth(number_of(text[:-1])) if text.endswith("%") else super().to_python(value)


class NumbersField(forms.Field):
    """Numbers that are split by semicolons."""

    widget = NumberField.widget

    def prepare_value(self, value: Json) -> Json:
        if isinstance(value, list):
            return "; ".join(map(numbers.as_typed, value))
        return numbers.as_typed(value) if isinstance(value, float) else value

    def to_python(self, value: Json) -> Json:
        return [number_of(text) for text in str(value or "").split(";") if text.strip()] or None


class DeviationField(NumbersField):
    """A fraction, a fraction for each point, or g + d*x."""

    def prepare_value(self, value: Json) -> Json:
        if isinstance(value, dict):
            return f"{numbers.as_typed(value['g'])} + {numbers.as_typed(value['d'])}*x".replace("+ -", "- ")
        return super().prepare_value(value)

    def to_python(self, value: Json) -> Json:
        text = str(value or "").strip()
        if sloping := _SLOPING_LIMIT.fullmatch(text[:100]):
            return {"g": number_of(sloping[1]), "d": number_of(sloping[2] + sloping[3])}
        return super().to_python(text) if ";" in text else FractionField().to_python(text)


def _choices(key: Key, schema: FieldInfo) -> list[tuple[str, StrOrPromise]]:
    """A choice that may be left out is made by the engine."""
    if get_origin(schema.annotation) is Literal:
        return [(value, key.choices[value]) for value in get_args(schema.annotation)]
    literals = [member for member in get_args(schema.annotation) if get_origin(member) is Literal]
    choices = [(value, key.choices[value]) for literal in literals for value in get_args(literal)]
    return [("", _("as the data call for")), *choices] if choices else []


def _field(key: Key, schema: FieldInfo, is_relative: bool) -> forms.Field:
    if schema.annotation is bool:
        return forms.BooleanField(label=key.label, help_text=key.help, required=False)
    if choices := _choices(key, schema):
        return forms.ChoiceField(label=key.label, help_text=key.help, choices=choices, required=False)
    classes: dict[TypedAs, type[forms.Field]] = {
        "number": NumberField,
        "fraction": FractionField,
        "fraction_if_relative": FractionField if is_relative else NumberField,
        "numbers": NumbersField,
        "deviation": DeviationField,
    }
    return classes[key.typed_as](label=key.label, help_text=key.help, required=schema.is_required())


def _setting_fields(
    schemas: Mapping[str, FieldInfo], keys: Mapping[str, Key], is_relative: bool
) -> dict[str, forms.Field]:
    """A field for each key of the study that its table does not give. A series' summary comes last."""
    fields: dict[str, forms.Field] = {}
    for name in sorted(schemas, key=lambda name: name in SUMMARY):
        if schemas[name].annotation is Sample:
            for part, key in SUMMARY.items():
                fields[f"{name}.{part}"] = NumberField(label=f"{name}: {key.label}", help_text=key.help, required=False)
        elif name in keys and keys[name].is_in_form:
            fields[name] = _field(keys[name], schemas[name], is_relative)
    return fields


class StudyForm(RecordForm[Study]):
    class Meta:
        model = Study
        fields = Study.ABOUT
        formfield_callback = field_for

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        study = self.instance
        self._schemas = study.keys_class.model_fields
        setting_fields = _setting_fields(self._schemas, study.kind_display.keys, bool(self.data.get("relative")))
        self.setting_names = list(setting_fields)
        self.fields.update(setting_fields)
        if study.keys_class.IS_PRECISION:
            self.fields["conditions"].required = True
        else:
            del self.fields["conditions"]
        if not study.kind_display.has_unit:
            del self.fields["unit"]
        for name, value in (study.settings or {}).items():
            if name in self._schemas and self._schemas[name].annotation is Sample and isinstance(value, dict):
                self.initial.update({f"{name}.{part}": figure for part, figure in value.items()})
            else:
                self.initial[name] = value

    def clean(self) -> None:
        super().clean()
        if not self.cleaned_data.get("relative"):
            return
        for name, key in self.instance.kind_display.keys.items():
            if key.is_below_one_if_relative and (self.cleaned_data.get(name) or 0) >= 1:
                self.add_error(name, FRACTION_HELP)

    @property
    def setting_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.setting_names]

    @property
    def about_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in self.setting_names]

    def settings(self) -> JsonDict:
        """Only what differs from the default. A key that has no field here stays as it is."""
        with_fields = {name.partition(".")[0] for name in self.setting_names}
        settings = {key: value for key, value in (self.instance.settings or {}).items() if key not in with_fields}
        sections: dict[str, JsonDict] = {}
        for name in self.setting_names:
            key, _dot, part = name.partition(".")
            value = self.cleaned_data[name]
            if value in (None, "") or value == self._schemas[key].default:
                continue
            if part:
                settings[key] = sections.setdefault(key, {})
                sections[key][part] = value
            else:
                settings[key] = value
        return settings
