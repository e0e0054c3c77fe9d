"""Bias from proficiency rounds (QUAM 7.8; Nordtest TR 537)."""

import math
from typing import Annotated, Literal, NotRequired, Self

from pydantic import Field, model_validator
from typing_extensions import TypedDict

from budgets.engine.document.fields import (
    Count,
    NonNegative,
    Number,
    Positive,
    RefusedError,
    Section,
    Text,
)
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.result import BiasStudyResult, BiasTest, outcome
from budgets.engine.studies.scales import is_a_factor, is_interval_scale
from budgets.engine.studies.statistics import (
    bias_test,
    chi_squared_limit,
    difference,
    mean,
    root_mean_square,
    standard_deviation,
)
from budgets.engine.studies.study import Effect, Study
from budgets.engine.warning_texts import warning_of

# QUAM 7.8.2
FEWEST_ROUNDS = 6
_NO_RELATIVE_BIAS = _("Biases cannot be relative where the assigned values reach zero. Take them as absolute.")


class Round(Section):
    label: Text = ""
    result: Number
    assigned: Number
    u_assigned: NonNegative | None = None
    s_R: NonNegative | None = None  # noqa: N815
    participants: Count | None = None
    sigma_pt: Positive | None = None
    u_lab: NonNegative | None = None


class Proficiency(Study):
    rounds: Annotated[list[Round], Field(min_length=1)]
    # If it is left out: relative, unless the assigned values or the unit rule that out.
    scale: Literal["relative", "absolute"] | None = None

    @property
    def can_be_relative(self) -> bool:
        return all(entry.assigned > 0 for entry in self.rounds) and not is_interval_scale(self.unit)

    @property
    def is_relative(self) -> bool:
        return self.scale == "relative" if self.scale else self.can_be_relative

    @property
    def effects(self) -> set[Effect]:
        return {"laboratory's bias", "method's bias"}

    @property
    def includes_bias(self) -> bool:
        return True

    def scale_for(self, unit: str, estimate: float | None, in_relative_component: bool) -> str:
        """Rounds that do not state their scale take the one that an input of this unit and value calls for."""
        assigned = [entry.assigned for entry in self.rounds]
        if in_relative_component and self.scale == "absolute":
            raise DocumentError.of("invalid", _("These rounds are absolute, so their component is too."), "relative")
        if in_relative_component and min(assigned) <= 0 <= max(assigned):
            raise DocumentError.of("invalid", _NO_RELATIVE_BIAS, "relative")
        if self.scale:
            return self.scale
        if in_relative_component or (is_a_factor(unit, estimate) and min(assigned) > 0):
            return "relative"
        return "relative" if self.can_be_relative and not is_interval_scale(unit) else "absolute"

    @model_validator(mode="after")
    def _has_a_scale_that_fits(self) -> Self:
        for index, entry in enumerate(self.rounds if self.scale == "relative" else ()):
            if entry.assigned == 0 or (entry.assigned > 0) != (self.rounds[0].assigned > 0):
                raise RefusedError(_NO_RELATIVE_BIAS, f"rounds.{index}.assigned")
        return self


class RoundScores(TypedDict):
    """One round's bias and scores. A score is None where the round lacks its data."""

    # Results of the first release lack `difference` and `bias_relative`, and their `bias` is always relative.
    difference: NotRequired[float]
    bias: float
    bias_relative: NotRequired[float | None]
    u_assigned: float | None
    z: float | None
    zeta: float | None
    en: float | None


class ClaimTest(TypedDict):
    """The test of the mean ζ² of `n` rounds, of which so many are `beyond` |ζ| = 2."""

    n: int
    beyond: int
    mean_square: float
    critical: float
    borne_out: bool


class ProficiencyResult(BiasStudyResult):
    """The root mean square of the rounds' biases, and the test of their mean."""

    n: int
    rounds: list[RoundScores]
    rms_bias: float
    u_reference: float
    # None where no round gives the laboratory's u.
    claim: ClaimTest | None


def calculate(study: Proficiency) -> ProficiencyResult:
    warnings: list[ResultWarning] = []
    has_per_cent = study.scale == "relative" or study.can_be_relative
    is_relative = study.is_relative
    n = len(study.rounds)
    rounds = [_scores(entry, is_relative, has_per_cent) for entry in study.rounds]
    biases = [scores["bias"] for scores in rounds]
    references = [
        scores["u_assigned"] / (abs(entry.assigned) if is_relative else 1)
        for scores, entry in zip(rounds, study.rounds, strict=True)
        if scores["u_assigned"] is not None
    ]
    rms_bias = root_mean_square(biases)
    u_reference = mean(references) if references else 0.0
    if n < FEWEST_ROUNDS:
        warnings.append(warning_of("few_rounds", count=n, needed=FEWEST_ROUNDS))
    if len(references) < n:
        warnings.append(warning_of("no_u_assigned", count=n - len(references)))
    return {
        **outcome(study, None, math.hypot(rms_bias, u_reference), n),
        "n": n,
        "rounds": rounds,
        "rms_bias": rms_bias,
        "u_reference": u_reference,
        **_mean_bias(biases, u_reference),
        "claim": _claim([scores["zeta"] for scores in rounds if scores["zeta"] is not None], warnings),
        "warnings": warnings,
    }


def _u_assigned(entry: Round) -> float | None:
    if entry.u_assigned is None and entry.s_R is not None and entry.participants:
        return entry.s_R / math.sqrt(entry.participants)
    return entry.u_assigned


def _scores(entry: Round, is_relative: bool, has_per_cent: bool) -> RoundScores:
    miss = difference(entry.result, entry.assigned)
    u_assigned = _u_assigned(entry)
    together = None if entry.u_lab is None else math.hypot(entry.u_lab, u_assigned or 0)
    return {
        "difference": miss,
        "bias": miss / entry.assigned if is_relative else miss,
        "bias_relative": miss / entry.assigned if has_per_cent else None,
        "u_assigned": u_assigned,
        "z": miss / entry.sigma_pt if entry.sigma_pt else None,
        "zeta": miss / together if together else None,
        "en": miss / together / 2 if together else None,
    }


def _mean_bias(biases: list[float], u_reference: float) -> BiasTest:
    if (n := len(biases)) > 1:
        return bias_test(mean(biases), standard_deviation(biases) / math.sqrt(n), n - 1)
    test = bias_test(biases[0], u_reference, math.inf)
    # One round with no u of its assigned value leaves nothing to test against.
    return test if u_reference else {**test, "significant": False}


def _claim(zetas: list[float], warnings: list[ResultWarning]) -> ClaimTest | None:
    """Whether the claimed uncertainties are borne out: if so, Σζ² is a χ² with a degree of freedom for each round."""
    if not zetas:
        return None
    mean_square = math.fsum(zeta * zeta for zeta in zetas) / len(zetas)
    critical = chi_squared_limit(len(zetas))
    if mean_square > critical:
        warnings.append(warning_of("claim_not_borne_out"))
    return {
        "n": len(zetas),
        "beyond": sum(round(abs(zeta), 9) > 2 for zeta in zetas),
        "mean_square": mean_square,
        "critical": critical,
        "borne_out": mean_square <= critical,
    }


KIND = Kind(
    name="proficiency",
    place=130,
    keys=Proficiency,
    result=ProficiencyResult,
    calculate=calculate,
    to_decide={
        "claim_not_borne_out": _(
            "The results miss their assigned values by more than the claimed uncertainty explains."
        ),
        "absolute_on_a_factor": _(
            "The rounds behind {symbol} have assigned values of zero or less, so their u is not a fraction. "
            "{symbol} looks like a factor: make it a term that is added to the result."
        ),
    },
    notes={
        "few_rounds": _("The estimate rests on {count} rounds; at least {needed} are advised (QUAM 7.8.2)."),
        "no_u_assigned": _("Rounds that give no u of the assigned value: {count}. For these it is left out."),
    },
)
