"""Every warning that a result can carry.

A stored warning keeps its code and parameters, so it can be shown later in any language.
"""

from typing import Any

from budgets.engine.messages import ENGLISH, Message, Wording
from budgets.engine.messages import Message as _

Caution = dict[str, Any]

TEXTS = {
    "zero_uncertainty": _(
        "The first-order uncertainty is zero. Add a component to an input that affects the result, "
        "or use Monte Carlo if the model is flat at these values."
    ),
    "unused_input": _("{symbol} does not affect the result: no equation leads from it to the measurand."),
    "relative_of_zero": _(
        "{symbol} is zero, so its relative component is zero too. State the component in absolute terms."
    ),
    "value_is_not_mean": _(
        "The value of {symbol} is {value}, but the mean of its observations is {mean}. The stated value is used."
    ),
    "identical_observations": _(
        "The observations of {symbol} are all the same, so they add no uncertainty. "
        "Check that the resolution of the instrument is included."
    ),
    "nonlinear": _(
        "The model is not linear over the range of its inputs, so the first-order uncertainty may be wrong. "
        "Rely on the Monte Carlo result."
    ),
    "k_too_small": _(
        "The fixed k = {k} gives less coverage than intended: for this budget P = {probability} needs k = {needed}."
    ),
    "gum_not_confirmed": _(
        "Monte Carlo does not confirm the GUM interval: its ends differ by {low} and {high}, "
        "and {tolerance} is allowed."
    ),
    "trials_outside_domain": _(
        "In {count} of {trials} Monte Carlo trials the model had no value (such as the root of a negative number). "
        "The figures describe the other trials."
    ),
    "no_variance": _(
        "{symbol} has a component with two degrees of freedom or fewer. Its t distribution has no variance, "
        "so Monte Carlo gives an interval but no standard uncertainty."
    ),
    "correlation_not_reached": _(
        "The distributions of {first} and {second} do not allow r = {stated}. Monte Carlo used r = {reached}."
    ),
    "few_trials": _("{trials} Monte Carlo trials are too few for steady ends of the interval. Use at least {needed}."),
    "not_settled": _("After {trials} trials, the Monte Carlo figures had still not settled to two digits of u."),
    "no_indices": _("Sobol indices are not given: they need independent inputs, each with a variance."),
    "dimension": _("{term} is in {unit}, where {other} is expected. Check the formula, or have the units converted."),
    "absolute_temperature": _(
        "{term} is multiplied or divided as an absolute temperature, in kelvins. If it is a difference, give it in Δ°C."
    ),
    "temperature_difference": _("{term} is taken as a difference of temperatures, so 273.15 is not subtracted."),
    "u_varies": _(
        "Across the points, U differs from its mean by up to {percent} %. One figure would hide that (QUAM E.5.4.3): "
        "state U by level, or split the range."
    ),
    "negative_term": _(
        "A term of the fit of u against level came out negative. It is set to 0, and the other refitted."
    ),
    "few_levels": _("The fit of u against level rests on {count} levels; at least {needed} are advised."),
    "error_bounds_uncorrelated": _("The classical error bounds take no account of the correlations in this budget."),
    "excess_scatter": _(
        "Replicates of the whole procedure scatter more than the type A components predict. "
        "A source of uncertainty is probably missing."
    ),
    "empty_interval": _("The whole interval lies beyond a natural limit. Look for a fault or an underestimated u."),
    "zero_uncertainty_of_study": _("The study gives no uncertainty. Check that its results were not rounded too far."),
    "outlier": _("Grubbs's test flags item {number} as an outlier. It stays in unless a person leaves it out."),
    "scatter_depends_on_level": _(
        "The differences at low and at high levels are unlike. Try relative or absolute differences, "
        "split the range, or fit u against level."
    ),
    "negative_variance": _("A variance came out negative, as it can by chance where it is small. It is taken as 0."),
    "poor_repeatability": _("The laboratory's repeatability is worse than the study's, so it replaces the study's."),
    "repeatability_unchecked": _("The laboratory's own repeatability has not been checked against the study's."),
    "few_rounds": _("The estimate rests on {count} rounds; at least {needed} are advised (QUAM 7.8.2)."),
    "few_targets": _("The estimate rests on {count} sampling targets; at least {needed} are advised."),
    "few_standards": _("The line rests on {count} levels; this approach needs at least {needed}."),
    "claim_not_borne_out": _("The results miss their assigned values by more than the claimed uncertainty explains."),
    "beyond_action_limits": _("Results beyond the action limits: {count}. They are included."),
    "outside_levels": _("{x} lies outside the levels that were studied, {low} to {high}."),
    "curvature": _("The signs of the deviations do not alternate, so the dependence may not be a straight line."),
    "weights_needed": _("The relative deviations shrink as the level rises. Try stronger weights."),
    "deviation_exceeds": _("Points that deviate by more than is permitted: {count}."),
    "model_not_negligible": _(
        "Points that deviate by more than the known uncertainties explain: {count}. Use the combined approach."
    ),
    "calibration_not_accepted": _("Calibrations that are left out for a deviation above the permitted: {count}."),
    "certificate_expired": _("The certificate behind {symbol} has expired."),
    "uneven_spacing": _("With results left out, the others are no longer evenly spaced, as a variogram needs."),
    "below_cmc": _("The calculated U, {U}, is below the CMC of {cmc}, so the CMC is stated in its place (RI 4.1)."),
    "scope_below_cmc": _("In part of the scope U is below the CMC, so there the CMC is stated in its place."),
    "source_not_linear": _(
        "{symbol} comes from a budget that first order does not describe. Its interval is not passed on, only its u."
    ),
    "mixed_revisions": _(
        "This rests on both {first} and {second}, two revisions of one budget. Only the sources that they have in "
        "common are correlated. Bring the older one up to date."
    ),
    "source_hidden": _(
        "{first} and {second} share a source, but a correlation in an earlier budget hides it, so u leaves out that "
        "tie. Give their correlation, or put the steps in one budget."
    ),
    "example_figures": _("These still have a template's example figures. Replace or confirm them: {symbols}."),
    "outside_cmc": _("The table of the CMC does not cover this value."),
    "evidence_unit": _("The evidence for {symbol} is in {unit}, but {symbol} has no unit. Should it be relative?"),
    "evidence_used_twice": _(
        "{first} and {second} rest on the same evidence. If they share its error, give both components one shared name."
    ),
    "counted_twice": _("The studies behind {first} and {second} hold the same effect, so it is counted twice."),
    "repeatability_only": _(
        "Precision comes from one run alone. Repeatability leaves out what changes between runs (QUAM 7.6.4)."
    ),
    "bias_neglected": _(
        "The bias behind {symbol} is significant, and not small beside u. Correct for it, include it or report it."
    ),
    "bias_unexplained": _("Say why the bias behind {symbol} is treated as it is (QUAM 7.16)."),
    "bias_value_differs": _(
        "{symbol} is {value}, but this treatment of its bias needs {needed}. Leave its value empty."
    ),
    "taken_as_reading": _(
        "The value was taken as the reading {symbol} = {value}{unit}, and the result calculated from it."
    ),
    "k_not_simulated": _("U/u is that of the budget's own simulation. These readings were not simulated."),
    "matrix_assumed": _("No matrix was given. The budget for “{matrix}” is the only one that covers this level."),
    "provisional_coverage": _(
        "k and U come from a short simulation. The full one runs on submission and may change their last digit."
    ),
}


def _message(code: str, params: dict[str, Any]) -> Message:
    message = Message(TEXTS[code].template, **params)
    if "study" in params:
        message = _("Study “{study}”: {text}", study=params["study"], text=message)
    return _("At the point “{point}”: {text}", point=params["point"], text=message) if "point" in params else message


def caution(code: str, **params: object) -> Caution:
    return {"code": code, "message": _message(code, params).render(), "params": params}


def reword(warning: Caution, wording: Wording = ENGLISH) -> Caution:
    """The same warning with its message in another language."""
    if warning["code"] not in TEXTS:
        return warning
    return {**warning, "message": _message(warning["code"], warning["params"]).render(wording)}
