"""The analyst's choices for a budget that is drafted from data."""

from collections.abc import Mapping

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.authoring.drafting.available_evidence import AvailableEvidence, Source
from budgets.display.studies import keys, terms
from budgets.display.studies.kinds import recovery
from budgets.engine.json_data import Json
from budgets.engine.studies.kinds import collaborative, proficiency
from budgets.web.forms import DayField, NumberField

_SCALES = {"relative": _("in proportion to the result"), "absolute": _("the same at every level")}


def _choices(sources: list[Source]) -> list[tuple[str, str]]:
    return [(source.key, source.label) for source in sources]


class DraftingForm(forms.Form):
    precision = forms.ChoiceField(label=_("Precision"))
    scale = forms.ChoiceField(label=_("The scatter is"), choices=_SCALES.items(), required=False)
    since = DayField(label=_("From the date"), required=False, help_text=_("For a control series."))
    until = DayField(label=_("To the date"), required=False)
    bias = forms.ChoiceField(label=_("Bias"), required=False)
    treatment = forms.ChoiceField(
        label=_("How the bias is treated"), choices=[("", "—"), *terms.TREATMENTS.items()], required=False
    )
    reason = forms.CharField(
        label=_("Why it is treated so"), max_length=2000, required=False, widget=forms.Textarea({"rows": 2})
    )
    further = forms.MultipleChoiceField(
        label=_("Sampling and other effects"), required=False, widget=forms.CheckboxSelectMultiple
    )
    not_covered = forms.CharField(
        label=_("What the data leave out"),
        help_text=_("Such as sampling, pre-treatment or other matrices, and what you do about each (QUAM 7.6.2)."),
        max_length=4000,
        required=False,
        widget=forms.Textarea({"rows": 2}),
    )
    mean_of = forms.IntegerField(
        label=keys.MEAN_OF.label, min_value=1, max_value=1000, required=False, help_text=_("If empty, one.")
    )
    recoveries = forms.ChoiceField(
        label=_("For recoveries"),
        choices=[("", "—"), *recovery.ESTIMATES.items()],
        required=False,
    )
    name = forms.CharField(label=_("Measurand"), max_length=300, required=False)
    unit = forms.CharField(label=_("Unit"), max_length=60, required=False)
    value = NumberField(label=_("A typical result"), required=False)
    low = NumberField(label=_("Range: from"), required=False)
    high = NumberField(label=_("Range: to"), required=False)
    split = NumberField(
        label=_("Split it at"), required=False, help_text=_("One U below this level, and a U in per cent above it.")
    )

    def __init__(self, evidence: AvailableEvidence, data: Mapping[str, Json], is_final: bool) -> None:
        """Until it `is_final`, the decisions that need the figures first may stay open."""
        super().__init__(data)
        self.evidence = evidence
        self.is_final = is_final
        sources = {
            "precision": _choices(evidence.precision),
            "bias": [("", "—"), *_choices(evidence.bias)],
            "further": _choices(evidence.further),
        }
        for name, choices in sources.items():
            field = self.fields[name]
            if isinstance(field, forms.ChoiceField):
                field.choices = choices

    def source(self, name: str) -> Source | None:
        return self.evidence.by_key.get(self.cleaned_data.get(name) or "")

    @property
    def further_sources(self) -> list[Source]:
        return [self.evidence.by_key[key] for key in self.cleaned_data.get("further", ())]

    def clean(self) -> None:
        data = self.cleaned_data
        precision, bias = self.source("precision"), self.source("bias")
        needed = []
        if bias and bias.is_bias:
            needed += ["treatment", "reason"]
            if self.evidence.procedure.empirical and data.get("treatment") == "correct":
                self.add_error("treatment", gettext("An empirical method defines its result, so it is not corrected."))
        if precision and precision.kind == collaborative.KIND.name:
            needed.append("not_covered")
            if not bias:
                self.add_error("bias", gettext("To use s_R, the laboratory has to check its own bias (QUAM 7.6.1)."))
            if not self.evidence.has_qc:
                self.add_error(
                    "precision", gettext("To use s_R, the laboratory has to keep a control series (QUAM 7.6.1).")
                )
        self._refuse_what_has_no_effect(precision, bias)
        for name in needed if self.is_final else ():
            if not data.get(name) and name not in self.errors:
                self.add_error(name, gettext("Fill this in."))
        self._check_range(data.get("low"), data.get("split"), data.get("high"))

    def _check_range(self, low: float | None, split: float | None, high: float | None) -> None:
        ends = [end for end in (low, split, high) if end is not None]
        if not ends:
            return
        if low is None or high is None or ends != sorted(set(ends)):
            self.add_error("low", gettext("Give both ends of the range in order, with any split between them."))
        elif split is not None and (split <= 0 or low < -split):
            self.add_error("split", gettext("Split the range above zero, and no nearer to zero than its low end."))

    def _refuse_what_has_no_effect(self, precision: Source | None, bias: Source | None) -> None:
        data = self.cleaned_data
        if bias and bias.kind == proficiency.KIND.name and data.get("treatment") not in (None, "", "include"):
            message = gettext(
                "The biases of rounds are always included in the uncertainty. "
                "To treat a bias otherwise, take it from a reference material or from recoveries."
            )
            self.add_error("treatment", message)
        if not bias and "bias" not in self.errors and data.get("treatment") in ("correct", "report"):
            self.add_error("treatment", gettext("Choose the data that show the bias."))
        if not precision:
            return
        if (data.get("mean_of") or 1) > 1 and not precision.can_be_averaged:
            message = gettext(
                "These data do not show what averaging gains. Choose results in groups (ANOVA), or leave this empty."
            )
            self.add_error("mean_of", message)
        for name in ("since", "until"):
            if data.get(name) and precision.link["kind"] != "qc":
                self.add_error(name, gettext("Only a control series has a period. Leave this empty."))
