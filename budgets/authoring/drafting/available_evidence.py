"""What a procedure's data allow, and what they lack."""

from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from budgets.catalog.models import Procedure
from budgets.display.studies import terms
from budgets.engine.studies.scales import is_interval_scale
from budgets.evidence.models import Round, Series, Study
from budgets.evidence.models.studies import KINDS_WITH_CONDITIONS


@dataclass(frozen=True)
class Source:
    """Evidence that can be a term of the budget."""

    key: str
    label: str
    # The kind of study that it gives.
    kind: str
    link: dict[str, Any]
    conditions: str = ""
    unit: str = ""
    # For a kind whose data are relative or absolute as they stand, which they are.
    is_relative: bool | None = None
    # For recoveries: whether their record takes their mean or their root mean square.
    estimate: str = ""
    # For a fit of u against level: its form.
    form: str = ""

    @property
    def can_be_averaged(self) -> bool:
        """It gives the scatter within a run by itself, which alone falls in a mean of one run's results."""
        return self.kind == "anova" or (self.kind == "replicates" and self.conditions == "repeatability")


@dataclass(frozen=True)
class Approach:
    name: str
    missing: list[str]
    # The form's first values.
    choices: dict[str, Any] = field(default_factory=dict)


def _of_study(study: Study) -> Source:
    conditions = str(terms.CONDITIONS.get(study.conditions, ""))
    label = " · ".join(filter(None, (str(study), study.dates, conditions, f"u = {study.u_text}")))
    is_free = study.kind in ("replicates", "duplicates", "anova", "control", "reference_material", "sampling")
    if study.kind == "proficiency":
        is_free = study.main_figures["relative"] and "scale" not in study.settings
    is_relative = None if is_free else study.main_figures["relative"] or study.kind == "recovery"
    return Source(
        f"study-{study.pk}",
        label,
        study.kind,
        {"kind": "study", "id": study.pk},
        study.conditions,
        study.unit,
        is_relative,
        study.settings.get("estimate", "mean") if study.kind == "recovery" else "",
        study.settings.get("form", ""),
    )


def _of_rounds(rounds: list[Round]) -> Source:
    unit = next((entry.unit for entry in reversed(rounds) if entry.unit), "")
    can_be_relative = all(entry.assigned > 0 and not is_interval_scale(entry.unit) for entry in rounds)
    return Source(
        "rounds",
        f"{_('Proficiency rounds')} ({len(rounds)})",
        "proficiency",
        {"kind": "rounds", "ids": [entry.pk for entry in rounds]},
        unit=unit,
        is_relative=None if can_be_relative else False,
    )


def _of_series(series: Series) -> Source:
    kind, conditions = ("duplicates", "repeatability") if series.has_pairs else ("control", "intermediate")
    label = _("Quality control: %(series)s") % {"series": series}
    return Source(
        f"qc-{series.pk}",
        f"{label} · {terms.CONDITIONS[conditions]}",
        kind,
        {"kind": "qc", "id": series.pk},
        conditions,
        series.unit,
    )


class AvailableEvidence:
    def __init__(self, procedure: Procedure) -> None:
        self.procedure = procedure
        studies = list(procedure.studies.in_use().defer("rows"))
        matrix_effects = {f"study-{own.pk}" for own in studies if own.settings.get("part") == "between"}
        self.qc = [
            _of_series(own) for own in procedure.qc_series.in_use() if own.results.filter(retired_at=None)[1:2].exists()
        ]
        sources = [*map(_of_study, studies), *self.qc]
        if rounds := list(procedure.rounds.in_use()):
            sources.append(_of_rounds(rounds))
        # Results of both signs have no scatter in proportion to them.
        self.has_negative_results = any(entry.assigned < 0 for entry in rounds)
        self.by_key = {source.key: source for source in sources}

        def of_kinds(*kinds: str) -> list[Source]:
            return [
                source
                for kind in kinds
                for source in sources
                if source.kind == kind and source.key not in matrix_effects
            ]

        self.precision = of_kinds(*KINDS_WITH_CONDITIONS, "collaborative")
        self.bias = of_kinds("reference_material", "proficiency", "recovery", "comparison")
        self.sampling = of_kinds("sampling", "variogram", "gy")
        self.further = [
            *self.sampling,
            *of_kinds("inhomogeneity"),
            *(self.by_key[key] for key in sorted(matrix_effects)),
        ]
        self.has_qc = bool(self.qc or of_kinds("control"))

    def usual_scale(self, *units: str) -> str:
        return "absolute" if self.has_negative_results or any(map(is_interval_scale, units)) else "relative"

    def approaches(self) -> dict[str, Approach]:
        def first(sources: list[Source], *kinds: str) -> Source | None:
            found = [source for kind in kinds for source in sources if source.kind == kind]
            return min(found, key=lambda source: source.conditions == "repeatability", default=None)

        def approach(
            name: str, precision: Source | None, bias: Source | None, lacks: dict[str, bool], recoveries: str = ""
        ) -> Approach:
            further = [
                source.key
                for source in (first(self.further, "inhomogeneity"), *self.sampling[: self.procedure.includes_sampling])
                if source
            ]
            choices = {
                "precision": precision.key if precision else "",
                "bias": bias.key if bias else "",
                "further": further,
            }
            units = [source.unit for source in (precision, bias) if source and source.unit]
            if (precision and precision.is_relative is False) or self.usual_scale(*units) == "absolute":
                choices["scale"] = "absolute"
            if bias and bias.kind == "recovery":
                choices["recoveries"] = recoveries or bias.estimate
            return Approach(
                name,
                [text for text, is_missing in lacks.items() if is_missing],
                {**choices, "unit": units[0] if units else ""},
            )

        own = first(self.precision, "duplicates", "anova", "replicates", "control", "level")
        long_term = first(
            [source for source in self.precision if source.conditions == "intermediate"],
            "control",
            "anova",
            "level",
            "duplicates",
            "replicates",
        )
        recovery, collaborative = first(self.bias, "recovery"), first(self.precision, "collaborative")
        trueness = first(self.bias, "reference_material", "proficiency", "recovery")
        check = first(self.bias, "reference_material", "recovery", "comparison", "proficiency")
        no_bias = _("results on a reference material, proficiency rounds, or recoveries")
        return {
            "recovery": approach(
                _("Precision and recovery (QUAM A4)"),
                own,
                recovery,
                {_("a study of precision"): not own, _("a study of recovery"): not recovery},
            ),
            "nordtest": approach(
                _("Within-laboratory reproducibility and bias (Nordtest)"),
                long_term,
                trueness,
                {_("a control series, or a study of precision between runs"): not long_term, no_bias: not trueness},
                recoveries="rms",
            ),
            "collaborative": approach(
                _("A collaborative study (QUAM A6)"),
                collaborative,
                check,
                {_("the study's s_R"): not collaborative, no_bias: not check, _("a control series"): not self.has_qc},
            ),
        }

    def gaps(self, bias: Source | None, further: list[Source]) -> list[str]:
        """What a budget of these leaves out."""
        found = []
        if self.procedure.empirical:
            found.append(
                _(
                    "The method is empirical, so it has no bias of its own. "
                    "Only the laboratory's bias counts (QUAM 7.9)."
                )
            )
        if not bias:
            found.append(_("Nothing here checks the bias, so the uncertainty may be too small."))
        if self.procedure.includes_sampling and not any(source in self.sampling for source in further):
            found.append(_("The procedure includes sampling, and no study of sampling is chosen."))
        return found
