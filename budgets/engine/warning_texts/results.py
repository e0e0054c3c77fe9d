"""Warnings about a budget's result, its scope and its statements."""

from budgets.engine.messages import Message
from budgets.engine.messages import Message as _

TO_DECIDE: dict[str, Message] = {
    "zero_uncertainty": _(
        "The first-order uncertainty is zero. Add a component to an input that affects the result, "
        "or use Monte Carlo if the model is flat at these values."
    ),
    "trials_outside_domain": _(
        "In {count} of {trials} Monte Carlo trials the model had no value (such as the root of a negative number). "
        "The figures describe the other trials."
    ),
    "u_varies": _(
        "Across the points, U differs from its mean by up to {percent} %. One figure would hide that (QUAM E.5.4.3): "
        "state U by level, or split the range."
    ),
    "excess_scatter": _(
        "Replicates of the whole procedure scatter more than the type A components predict. "
        "A source of uncertainty is probably missing."
    ),
    "empty_interval": _("The whole interval lies beyond a natural limit. Look for a fault or an underestimated u."),
}
NOTES: dict[str, Message] = {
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
    "error_bounds_uncorrelated": _("The classical error bounds take no account of the correlations in this budget."),
    "below_cmc": _("The calculated U, {U}, is below the CMC of {cmc}, so the CMC is stated in its place (RI 4.1)."),
    "scope_below_cmc": _("In part of the scope U is below the CMC, so there the CMC is stated in its place."),
    "outside_cmc": _("The table of the CMC does not cover this value."),
    "taken_as_reading": _(
        "The value was taken as the reading {symbol} = {value}{unit}, and the result calculated from it."
    ),
    "k_not_simulated": _("U/u is that of the budget's own simulation. These readings were not simulated."),
    "matrix_assumed": _("No matrix was given. The budget for “{matrix}” is the only one that covers this level."),
    "provisional_coverage": _(
        "k and U come from a short simulation. The full one runs on submission and may change their last digit."
    ),
}
