"""What a procedure's data allow, and what they lack."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from budgets.catalog.models import Procedure
from budgets.display.studies import terms
from budgets.display.studies.kind import DraftingPart, Need, Role
from budgets.display.studies.registry import DISPLAYS
from budgets.engine.json_data import JsonDict
from budgets.engine.studies.kinds import collaborative, control, proficiency, recovery
from budgets.engine.studies.registry import STUDIES
from budgets.engine.studies.scales import is_interval_scale
from budgets.evidence.models import Round, Series, Study


@dataclass(frozen=True)
class Source:
    """Evidence that can be a term of the budget."""

    key: str
    label: str
    # The kind of study that it gives.
    kind: str
    link: JsonDict
    conditions: str = ""
    unit: str = ""
    # For a kind whose data are relative or absolute as they stand, which they are.
    is_relative: bool | None = None
    # For recoveries: whether their record takes their mean or their root mean square.
    estimate: str = ""
    # For a fit of u against level: its form.
    form: str = ""
    # It is the part between groups alone, so a further effect and no precision.
    is_matrix_effect: bool = False

    @property
    def part(self) -> DraftingPart | None:
        """The part that its kind has in a draft. A matrix effect does not take it."""
        return None if self.is_matrix_effect else DISPLAYS[self.kind].drafting

    @property
    def is_bias(self) -> bool:
        """One that a budget has to treat."""
        return STUDIES[self.kind].IS_BIAS

    @property
    def can_be_averaged(self) -> bool:
        """It gives the scatter within a run by itself, which alone falls in a mean of one run's results."""
        when = self.part.can_be_averaged if self.part else "never"
        return when == "always" or (when == "from_one_run" and self.conditions == "repeatability")


@dataclass(frozen=True)
class Approach:
    name: str
    missing: list[str]
    # The form's first values.
    choices: dict[str, str | list[str]] = field(default_factory=dict)


def _of_study(study: Study) -> Source:
    conditions = str(terms.CONDITIONS.get(study.conditions, ""))
    label = " · ".join(filter(None, (str(study), study.dates, conditions, f"u = {study.u_text}")))
    part = study.kind_display.drafting
    if study.kind == proficiency.KIND.name:
        has_free_scale = study.main_figures["relative"] and "scale" not in study.settings
    else:
        has_free_scale = bool(part and part.has_free_scale)
    is_relative = None if has_free_scale else study.main_figures["relative"] or study.keys_class.IS_FRACTION
    return Source(
        f"study-{study.pk}",
        label,
        study.kind,
        {"kind": "study", "id": study.pk},
        study.conditions,
        study.unit,
        is_relative,
        str(study.settings.get("estimate", "mean")) if study.kind == recovery.KIND.name else "",
        str(study.settings.get("form", "")),
        study.settings.get("part") == "between",
    )


def _of_rounds(rounds: list[Round]) -> Source:
    unit = next((entry.unit for entry in reversed(rounds) if entry.unit), "")
    can_be_relative = all(entry.assigned > 0 and not is_interval_scale(entry.unit) for entry in rounds)
    return Source(
        "rounds",
        f"{_('Proficiency rounds')} ({len(rounds)})",
        proficiency.KIND.name,
        {"kind": "rounds", "ids": [entry.pk for entry in rounds]},
        unit=unit,
        is_relative=None if can_be_relative else False,
    )


def _of_series(series: Series) -> Source:
    label = _("Quality control: %(series)s") % {"series": series}
    return Source(
        f"qc-{series.pk}",
        f"{label} · {terms.CONDITIONS[series.conditions]}",
        series.study_kind,
        {"kind": "qc", "id": series.pk},
        series.conditions,
        series.unit,
    )


def _in_role(sources: list[Source], role: Role) -> list[Source]:
    places = {source.key: source.part.place for source in sources if source.part and source.part.role == role}
    return sorted((source for source in sources if source.key in places), key=lambda source: places[source.key])


def _best(sources: list[Source]) -> Source | None:
    """The first, except that data from one run come last."""
    return min(sources, key=lambda source: source.conditions == "repeatability", default=None)


def _best_of_kind(sources: list[Source], kind: str) -> Source | None:
    return _best([source for source in sources if source.kind == kind])


def _best_for(sources: list[Source], need: Need) -> Source | None:
    ranks = {source.key: source.part.meets[need] for source in sources if source.part and need in source.part.meets}
    return _best(sorted((source for source in sources if source.key in ranks), key=lambda source: ranks[source.key]))


class AvailableEvidence:
    def __init__(self, procedure: Procedure) -> None:
        self.procedure = procedure
        studies = list(procedure.studies.in_use().defer("rows"))
        self.qc = [
            _of_series(series)
            for series in procedure.qc_series.in_use()
            if series.results.filter(retired_at=None)[1:2].exists()
        ]
        sources = [*map(_of_study, studies), *self.qc]
        if rounds := list(procedure.rounds.in_use()):
            sources.append(_of_rounds(rounds))
        # Results of both signs have no scatter in proportion to them.
        self.has_negative_results = any(entry.assigned < 0 for entry in rounds)
        self.by_key = {source.key: source for source in sources}
        self.precision = _in_role(sources, "precision")
        self.bias = _in_role(sources, "bias")
        self.sampling = _in_role(sources, "sampling")
        matrix_effects = sorted(
            (source for source in sources if source.is_matrix_effect), key=lambda source: source.key
        )
        self.further = [*self.sampling, *_in_role(sources, "further"), *matrix_effects]
        self.has_qc = bool(self.qc) or any(source.kind == control.KIND.name for source in sources)

    def usual_scale(self, *units: str) -> str:
        return "absolute" if self.has_negative_results or any(map(is_interval_scale, units)) else "relative"

    def approaches(self) -> dict[str, Approach]:
        precision = _best_for(self.precision, "precision")
        between_runs = [source for source in self.precision if source.conditions == "intermediate"]
        long_term = _best_for(between_runs, "long_term_precision")
        reproducibility = _best_of_kind(self.precision, collaborative.KIND.name)
        recoveries = _best_of_kind(self.bias, recovery.KIND.name)
        bias = _best_for(self.bias, "bias")
        check = _best_for(self.bias, "check_of_bias")
        no_bias = _("results on a reference material, proficiency rounds, or recoveries")
        return {
            "recovery": self._approach(
                _("Precision and recovery (QUAM A4)"),
                precision,
                recoveries,
                {_("a study of precision"): not precision, _("a study of recovery"): not recoveries},
            ),
            "nordtest": self._approach(
                _("Within-laboratory reproducibility and bias (Nordtest)"),
                long_term,
                bias,
                {_("a control series, or a study of precision between runs"): not long_term, no_bias: not bias},
                recoveries="rms",
            ),
            "collaborative": self._approach(
                _("A collaborative study (QUAM A6)"),
                reproducibility,
                check,
                {_("the study's s_R"): not reproducibility, no_bias: not check, _("a control series"): not self.has_qc},
            ),
        }

    def _approach(
        self, name: str, precision: Source | None, bias: Source | None, lacks: dict[str, bool], recoveries: str = ""
    ) -> Approach:
        effect = _best(_in_role(self.further, "further"))
        further = [effect] if effect else []
        if self.procedure.includes_sampling:
            further += self.sampling[:1]
        choices: dict[str, str | list[str]] = {
            "precision": precision.key if precision else "",
            "bias": bias.key if bias else "",
            "further": [source.key for source in further],
        }
        units = [source.unit for source in (precision, bias) if source and source.unit]
        if (precision and precision.is_relative is False) or self.usual_scale(*units) == "absolute":
            choices["scale"] = "absolute"
        if bias and bias.kind == recovery.KIND.name:
            choices["recoveries"] = recoveries or bias.estimate
        choices["unit"] = units[0] if units else ""
        return Approach(name, [text for text, is_missing in lacks.items() if is_missing], choices)

    def gaps(self, bias: Source | None, further: list[Source]) -> list[str]:
        """What a budget of these leaves out."""
        gaps = []
        if self.procedure.empirical:
            gaps.append(
                _(
                    "The method is empirical, so it has no bias of its own. "
                    "Only the laboratory's bias counts (QUAM 7.9)."
                )
            )
        if not bias:
            gaps.append(_("Nothing here checks the bias, so the uncertainty may be too small."))
        if self.procedure.includes_sampling and not any(source in self.sampling for source in further):
            gaps.append(_("The procedure includes sampling, and no study of sampling is chosen."))
        return gaps
