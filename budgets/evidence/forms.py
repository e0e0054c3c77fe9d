import re
from typing import Any, Literal, get_args, get_origin

from django import forms
from django.utils.translation import gettext_lazy as _

from budgets.catalog.models import Item
from budgets.catalog.records.forms import ReasonForm, RecordForm
from budgets.display import numbers
from budgets.display.studies import terms
from budgets.engine.studies.registry import STUDIES
from budgets.evidence.models import Result, Round, Series, SignalNote, Study
from budgets.evidence.models.studies import KINDS_WITH_CONDITIONS
from budgets.tables.cells import hundredth
from budgets.web.forms import DayField, NumberField, field_for, number_of

_FRACTIONS = ("u_x_relative", "u_y_relative", "fraction", "content", "content_in_particles")
_SUMMARY = ("mean", "s", "n")
_HELP = {
    "mean_of": _("If empty: all of a series, or one result of a group."),
    "mean": _("With s and n, in place of a table."),
    "max_deviation": _("A fraction, one for each point (0.1; 0.08; …), or g + d*x."),
    "signals": _("Split by semicolons."),
    "s_R": _("If relative, these three are fractions."),
    **dict.fromkeys(_FRACTIONS, _("A fraction, or with a per cent sign.")),
}


class FractionField(NumberField):
    def to_python(self, value: Any) -> Any:
        text = str(value or "").strip()
        return hundredth(number_of(text[:-1])) if text.endswith("%") else super().to_python(value)


class NumbersField(NumberField):
    def prepare_value(self, value: Any) -> Any:
        return "; ".join(map(numbers.as_typed, value)) if isinstance(value, list) else super().prepare_value(value)

    def to_python(self, value: Any) -> Any:
        return [number_of(own) for own in str(value or "").split(";") if own.strip()] or None


class DeviationField(NumbersField):
    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, dict):
            return f"{numbers.as_typed(value['g'])} + {numbers.as_typed(value['d'])}*x".replace("+ -", "- ")
        return super().prepare_value(value)

    def to_python(self, value: Any) -> Any:
        text = str(value or "").strip()
        if sloping := re.fullmatch(r"(.*\d)\s*([-+−])\s*(.*\d)\s*[*·]?\s*[xх]", text[:100]):
            return {"g": number_of(sloping[1]), "d": number_of(sloping[2] + sloping[3])}
        return super().to_python(text) if ";" in text else FractionField().to_python(text)


def _choices_of(key: str, annotation: Any) -> list[tuple[str, Any]]:
    """A choice that may be left out is made by the engine."""
    if get_origin(annotation) is Literal:
        return [(choice, terms.choice(key, choice)) for choice in get_args(annotation)]
    choices = [choice for member in get_args(annotation) for choice in _choices_of(key, member)]
    return choices and [("", _("as the data call for")), *choices]


def _setting_fields(kind: str, is_relative: bool) -> dict[str, forms.Field]:
    """A field for each key of the study that its table does not give."""
    fields: dict[str, forms.Field] = {}
    for key, schema in sorted(STUDIES[kind].model_fields.items(), key=lambda item: item[0] in _SUMMARY):
        options: dict[str, Any] = {"label": terms.KEYS.get(key), "help_text": _HELP.get(key, "")}
        if (kind, key) == ("calibration", "mean_of"):
            options["help_text"] = _(
                "How many times the sample is read for one result. If empty, the count of its signals."
            )
        if key in ("a", "b"):
            fields |= {
                f"{key}.{own}": NumberField(
                    label=f"{key}: {terms.KEYS[own]}", required=False, help_text=_HELP.get(own, "")
                )
                for own in _SUMMARY
            }
        elif key not in terms.KEYS or key == "include_bias":
            continue
        elif schema.annotation is bool:
            fields[key] = forms.BooleanField(**options, required=False)
        elif choices := _choices_of(key, schema.annotation):
            fields[key] = forms.ChoiceField(**options, choices=choices, required=False)
        else:
            is_fraction = key in _FRACTIONS or (kind, key) in (("recovery", "mean"), ("recovery", "s"))
            is_fraction |= is_relative and key in ("s_R", "s_r", "s_lab")
            field = {"signals": NumbersField, "max_deviation": DeviationField}.get(
                key, FractionField if is_fraction else NumberField
            )
            fields[key] = field(**options, required=schema.is_required())
    return fields


class StudyForm(RecordForm):
    class Meta:
        model = Study
        fields = Study.ABOUT
        formfield_callback = field_for

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        kind = self.instance.kind
        self.setting_names = list(own := _setting_fields(kind, bool(self.data.get("relative"))))
        self.fields.update(own)
        if kind in KINDS_WITH_CONDITIONS:
            self.fields["conditions"].required = True
        else:
            del self.fields["conditions"]
        if kind in ("recovery", "inhomogeneity", "gy"):
            del self.fields["unit"]
        for key, value in (self.instance.settings or {}).items():
            self.initial.update(
                {f"{key}.{own}": part for own, part in value.items()} if key in ("a", "b") else {key: value}
            )

    def clean(self) -> None:
        super().clean()
        if self.cleaned_data.get("relative") and (self.cleaned_data.get("s_R") or 0) >= 1:
            self.add_error("s_R", _HELP["fraction"])

    @property
    def setting_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.setting_names]

    @property
    def about_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in self.setting_names]

    def settings(self) -> dict[str, Any]:
        """Only what differs from the default. A key that has no field here stays as it is."""
        schema = STUDIES[self.instance.kind].model_fields
        shown = {name.partition(".")[0] for name in self.setting_names}
        found = {key: value for key, value in (self.instance.settings or {}).items() if key not in shown}
        for name in self.setting_names:
            key, _dot, inner = name.partition(".")
            if (value := self.cleaned_data[name]) not in (None, "") and value != schema[key].default:
                found[key] = {**found.get(key, {}), inner: value} if inner else value
        return found


class LeaveOutForm(ReasonForm):
    seen = forms.IntegerField(widget=forms.HiddenInput)


class SeriesForm(RecordForm):
    class Meta:
        model = Series
        fields = Series.FIELDS
        formfield_callback = field_for

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        usable = Item.objects.in_use().filter(kind=Item.Kind.EQUIPMENT) | Item.objects.filter(
            pk=self.instance.instrument_id
        )
        self.fields["instrument"].queryset = usable  # type: ignore[attr-defined]


class ResultForm(RecordForm):
    class Meta:
        model = Result
        fields = ("value", "second", "date", "lot", "operator")
        formfield_callback = field_for

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["date"].show_hidden_initial = False
        if self.instance.series.has_pairs:
            self.fields["second"].required = True
        else:
            del self.fields["second"]


class PeriodForm(forms.Form):
    since = DayField(label=_("From the date"), required=False)
    until = DayField(label=_("To the date"), required=False)


class LimitsForm(PeriodForm):
    since = DayField(label=_("Calculate from the results since"), required=False)
    centre = NumberField(label=_("Centre line"), required=False, help_text=_("If empty, from the period."))
    sigma = NumberField(label=_("σ of one result"), required=False, help_text=_("If empty, from the period."))
    starts_on = DayField(
        label=_("They hold from"),
        required=False,
        help_text=_("If empty, from now on. With a past date, the results since then are judged again."),
    )
    reason = forms.CharField(label=_("Reason"), max_length=2000, required=False, widget=forms.Textarea({"rows": 2}))


class SignalNoteForm(forms.ModelForm[SignalNote]):
    class Meta:
        model = SignalNote
        fields = ("comment", "action")
        formfield_callback = field_for


class RoundForm(RecordForm):
    class Meta:
        model = Round
        fields = Round.FIELDS
        formfield_callback = field_for
