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
    "coverage_short": _(
        "With k = {k} the interval covers the value in {covered} % of cases, and not in {intended} %. "
        "That takes k = {needed}."
    ),
    "coverage_lopsided": _(
        "The result is not symmetric: the value lies below ±U in {below} % of cases, and above it in {above} %."
    ),
    "scope_understates": _(
        "At the result {x} the scope gives U = {claimed}, and the budget itself {own}. "
        "Where the scope is over 15 % too low, the budget's own U is stated."
    ),
    "scope_unchecked": _(
        "U is carried over a wide range, and the budget does not say which input changes with the level. "
        "So nothing shows that it holds at the ends."
    ),
    "excess_scatter": _(
        "Replicates of the whole procedure scatter more than the type A components predict. "
        "A source of uncertainty is probably missing."
    ),
    "empty_interval": _("The whole interval lies beyond a natural limit. Look for a fault or an underestimated u."),
}
NOTES: dict[str, Message] = {
    "nonlinear": _(
        "The model is not linear over the range of its inputs, so the first-order uncertainty is approximate."
    ),
    "k_too_small": _(
        "The fixed k = {k} gives less coverage than intended: for this budget P = {probability} needs k = {needed}."
    ),
    "u_varies": _(
        "Across the points, U differs from its mean by up to {percent} %. One figure would hide that (QUAM E.5.4.3): "
        "state U by level, or split the range."
    ),
    "scope_overstates": _("At the result {x} the scope gives {times} times the U that the budget itself does."),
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
    "outside_cmc": _("The CMC does not cover this value."),
    "taken_as_reading": _(
        "The value was taken as the reading {symbol} = {value}{unit}, and the result calculated from it."
    ),
    "taken_as_corrected": _("The budget corrects for a bias, and the value was taken as already corrected."),
    "corrected_for_bias": _("The value {value} was corrected for the bias, and became {corrected}."),
    "not_corrected": _("The budget reports its bias and makes no correction, so the value is stated as it was sent."),
    "bias_could_decide": _("The decision leaves out the reported bias. A corrected result could get another."),
    "no_decision": _("Results beyond this bound would not all get the same decision, so none is given."),
    "qc_out_of_control": _("The control series “{name}” is out of control, and has no corrective action."),
    "matrix_assumed": _("No matrix was given. The budget for “{matrix}” is the only one that covers this level."),
    "provisional_coverage": _(
        "k and U come from a short simulation. The full one runs on submission and may change their last digit."
    ),
}
# The API keeps these. A person is told what the coverage check found.
FOR_PROGRAMS: dict[str, Message] = {
    "gum_not_confirmed": _(
        "Monte Carlo does not confirm the GUM interval: its ends differ by {low} and {high}, "
        "and {tolerance} is allowed."
    ),
}
# Other words for a warning, by its code and its parameter `case`.
CASES: dict[tuple[str, str], Message] = {
    ("coverage_short", "no_k"): _(
        "The interval covers the value in {covered} % of cases, and not in {intended} %. No reasonable k mends that."
    ),
    ("coverage_short", "stated"): _("At this level the model is far from linear, and ±U covers less than it should."),
    ("coverage_lopsided", "stated"): _("At this level the result is not symmetric, so ±U is only approximate."),
    ("scope_understates", "stated"): _(
        "At this level the scope's U is over 15 % below the budget's own, so the budget's own is stated."
    ),
    ("scope_unchecked", "not_calculated"): _(
        "The budget cannot be calculated at the result {x}, so nothing shows that the scope's U holds there."
    ),
    ("scope_unchecked", "other_input"): _(
        "{varies} is named as the input that changes with the level, but it is {symbol} that is read from the line."
    ),
    ("scope_unchecked", "point_outside"): _(
        "The range from {low} to {high} takes its U from the point “{label}”, which lies outside it, at {x}."
    ),
}
