"""The labels of a budget's fields and the words of their choices, for the editor and for the comparison of revisions.

A key with a dot lies in a section of the document. The keys of a list's item, such as an input, start at that item.
"""

from collections.abc import Mapping, Sequence

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from budgets.display import terms
from budgets.display.studies import terms as study_terms
from budgets.display.studies.kinds import recovery
from budgets.display.studies.registry import KEY_LABELS, choices_of

_READINGS_AVERAGED = _("Readings averaged in a result")
_EMBEDDED = _("Its keys")
_REASON = _("Reason")
_POINT_NAME = _("Name of the point")
_RANGE = _("From; to")
_APPLY = _("Each result gets")

LABELS: dict[str, StrOrPromise] = {
    # The task and the model.
    "title": _("Title of the budget"),
    "measurand.name": _("Measurand"),
    "measurand.symbol": _("Its symbol"),
    "measurand.unit": _("Its unit"),
    "description.method": _("Method or procedure"),
    "description.scheme": _("Scheme or plan of measurement"),
    "description.equipment": _("Equipment"),
    "description.conditions": _("Conditions of measurement"),
    "description.sampling": _("How samples are taken"),
    "description.not_covered": _("What the data leave out"),
    "description.independence": _("Why the other inputs are taken as uncorrelated"),
    "model": _("Equations, one on a line"),
    "units": _("Units"),
    # An input.
    "example": _("Example figures"),
    "symbol": _("Symbol"),
    "value": _("Value"),
    "unit": _("Unit"),
    "name": _("Name"),
    "from_budget.id": _("Take it from another budget"),
    "source": _("Where the data came from, and what was assumed"),
    "sensitivity": _("Sensitivity coefficient found by experiment"),
    # A component.
    "category": _("Source of uncertainty"),
    "type": _("Type of evaluation"),
    "dof": _("Degrees of freedom"),
    "id": _("Shared name"),
    "negative": _("It moves against the others with this shared name"),
    "of_item": _("It belongs to the calibrated item, and not to the CMC"),
    "relative": _("The size is a fraction of the value (0.01 for 1 %)"),
    "observations": _("Observations"),
    "mean_of": _READINGS_AVERAGED,
    "u": _("Standard uncertainty u"),
    "expanded": _("Expanded uncertainty U"),
    "k": _("Coverage factor k"),
    "probability": _("Probability P"),
    "half_width": _("Half-width ±a"),
    "resolution": _("Step of the last digit d"),
    "beta": _("Top over base, β"),
    "limit_half_width": _("Inexactness of the limits ±d"),
    # A component's evidence, linked or embedded.
    "evidence.id": _("Study"),
    "evidence.ids": _("Proficiency rounds"),
    "evidence.since": _("From the date"),
    "evidence.until": _("To the date"),
    "evidence.set.mean_of": _READINGS_AVERAGED,
    "evidence.set.relative": _("Take its u as"),
    "evidence.set.part": KEY_LABELS["part"],
    "evidence.set.estimate": KEY_LABELS["estimate"],
    "evidence.set.signals": KEY_LABELS["signals"],
    "evidence.set.at": KEY_LABELS["at"],
    "evidence.set.scale": KEY_LABELS["scale"],
    "bias.treatment": _("If it shows a bias"),
    "bias.reason": _REASON,
    "study": _EMBEDDED,
    "study.points": _("Standards: level; signal"),
    "study.mean_of": _("How many times the sample is read"),
    "study.line": KEY_LABELS["line"],
    "study.weights": KEY_LABELS["weights"],
    "certificate": _EMBEDDED,
    # A correlation, a negligible source and an accepted warning.
    "between": _("Symbols of the two inputs"),
    "r": _("r, from −1 to 1"),
    "reason": _REASON,
    "code": _("Warning"),
    # Stating the result.
    "coverage.probability": _("Level of confidence P"),
    "coverage.rule": _("How k is found"),
    "coverage.k": _("Fixed k"),
    "rounding.digits": _("Significant digits of U"),
    "rounding.up": _("Always round U up"),
    "monte_carlo.trials": _("Monte Carlo trials"),
    "monte_carlo.seed": _("Seed"),
    "monte_carlo.digits": _("Digits of u to confirm"),
    "monte_carlo.sampling": _("Draws"),
    "monte_carlo.indices": _("Rank the inputs by Sobol indices, on submission"),
    "error_bounds": _("Also give the classical error bounds"),
    # A point, and an input that is changed there.
    "label": _POINT_NAME,
    "components": _("No uncertainty at this point"),
    # The scope, and a part of its range.
    "scope.range": _RANGE,
    "scope.apply": _APPLY,
    "scope.varies": _("Input that changes with the level"),
    "scope.matrix": _("Matrix"),
    "scope.reporting_limit": _("Reporting limit"),
    "scope.reading": _("Symbol of the day's reading"),
    "range": _RANGE,
    "apply": _APPLY,
    "point": _POINT_NAME,
    # What the result is held against.
    "target.expanded": _("Target U, in the measurand's unit"),
    "target.expanded_relative": _("Or in per cent of the result"),
    "replicates": _("Replicates of the whole procedure"),
    "conformity.limits.lower": _("Lower limit of the specification"),
    "conformity.limits.upper": _("Upper limit of the specification"),
    "conformity.limits.strict": _("A result on the limit does not conform"),
    "conformity.guard": _("Guard band, in units of U"),
    "conformity.rule": _("Decision rule"),
    "conformity.bounds.lower": _("Natural lower bound"),
    "conformity.bounds.upper": _("Natural upper bound"),
    "conformity.bounds.approach": _("Interval near a bound"),
}

# Away from the form, a path that ends in one of these keys has this name, whatever its field's label is.
SHORT_NAMES: dict[str, StrOrPromise] = {
    "description": _("Measurement task"),
    "measurand": LABELS["measurand.name"],
    "model": _("Equations"),
    "correlations": _("Correlations"),
    "coverage": _("Expanded uncertainty"),
    "rounding": LABELS["rounding.digits"],
    "monte_carlo": _("Monte Carlo"),
    "points": _("Across the range"),
    "scope": _("Which results it covers"),
    "target": _("Target uncertainty"),
    "conformity": _("Conformity"),
    "accepted": _("An accepted warning"),
    "distribution": _("Distribution"),
    **dict.fromkeys(("label", "name"), LABELS["name"]),
    **dict.fromkeys(("values", "pairs", "groups", "targets"), _("Data")),
}


def _first_as_default(choices: Mapping[str, StrOrPromise]) -> dict[str, StrOrPromise]:
    """The first choice is the format's default, which needs no key."""
    return {key if place else "": words for place, (key, words) in enumerate(choices.items())}


_AS_RECORDED = _("the record says")
_SAME_U = _("the same U")
_SAME_RELATIVE_U = _("the same U in per cent")

# The choice under the empty key leaves the key out of the document.
CHOICES: dict[str, dict[str, StrOrPromise]] = {
    "units": {
        "": _("are labels: numbers go in as typed"),
        "convert": _("are converted: write no factors such as 1000"),
    },
    "category": {"": "—", **terms.CATEGORIES},
    "type": {"": _("usual"), **terms.TYPES},
    "evidence.set.relative": {
        "": _AS_RECORDED,
        "true": _("a fraction of the value"),
        "false": _("a number in its unit"),
    },
    "evidence.set.part": {"": _AS_RECORDED, **choices_of("part")},
    "evidence.set.estimate": {"": _AS_RECORDED, **recovery.ESTIMATES},
    "evidence.set.scale": {"": _AS_RECORDED, **choices_of("scale")},
    "bias.treatment": {"": "—", **study_terms.TREATMENTS},
    "study.line": _first_as_default(choices_of("line")),
    "study.weights": _first_as_default(choices_of("weights")),
    "coverage.rule": {
        "": _("choose automatically"),
        "normal": _("normal distribution"),
        "student": _("Student's t distribution"),
        "rectangular": _("rectangular distribution"),
        "monte_carlo": _("from Monte Carlo"),
        "fixed": _("fixed k"),
    },
    "rounding.digits": {"": _("two"), "1": _("one"), "gost": _("by GOST: two if U begins with 1, 2 or 3")},
    "monte_carlo.sampling": {"": _("random"), "sobol": _("Sobol points")},
    "scope.apply": {
        "": "—",
        "recalculate": _("its own U: the budget is calculated again at its level"),
        "constant": _SAME_U,
        "relative": _SAME_RELATIVE_U,
        "level": _("U by level, fitted to the points"),
        "ranges": _("by parts of the range"),
        "model": _("calculated from the day's readings"),
    },
    "apply": {"": _SAME_U, "relative": _SAME_RELATIVE_U},
    "conformity.rule": _first_as_default(terms.DECISION_RULES),
    "conformity.bounds.approach": _first_as_default(terms.APPROACHES),
}


def label_at(keys: Sequence[str]) -> str:
    """The name of what these keys lead to. Where it has none, the last key itself."""
    last = keys[-1]
    label = SHORT_NAMES.get(last) or LABELS.get(_field_key(keys))
    return str(label or KEY_LABELS.get(last) or study_terms.ABOUT.get(last) or last)


def choice_at(keys: Sequence[str], value: str) -> str:
    """The words for a value that these keys lead to. Where it is no choice, the value itself."""
    choices = terms.DISTRIBUTIONS if keys[-1] == "distribution" else CHOICES.get(_field_key(keys), {})
    return str(choices.get(value, value))


def _field_key(keys: Sequence[str]) -> str:
    """The longest ending of the path that has a label, or else nothing."""
    endings = (".".join(keys[start:]) for start in range(len(keys)))
    return next((ending for ending in endings if ending in LABELS), "")
