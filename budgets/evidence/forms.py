"""The forms of QC and of rounds, and that of leaving out a study's row."""

from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from budgets.catalog.models import Item
from budgets.catalog.records.forms import ReasonForm, RecordForm
from budgets.evidence.models import Result, Round, Series, SignalNote
from budgets.web.forms import DayField, NumberField, field_for


class LeaveOutForm(ReasonForm):
    seen = forms.IntegerField(widget=forms.HiddenInput)


class SeriesForm(RecordForm[Series]):
    class Meta:
        model = Series
        fields = Series.FIELDS
        formfield_callback = field_for

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        in_use = Item.objects.in_use().filter(kind=Item.Kind.EQUIPMENT)
        field = self.fields["instrument"]
        if isinstance(field, forms.ModelChoiceField):
            field.queryset = in_use | Item.objects.filter(Q(pk=self.instance.instrument_id))


class ResultForm(RecordForm[Result]):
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


class RoundForm(RecordForm[Round]):
    class Meta:
        model = Round
        fields = Round.FIELDS
        formfield_callback = field_for
