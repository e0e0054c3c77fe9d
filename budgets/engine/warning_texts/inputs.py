"""Warnings about a budget's inputs."""

from budgets.engine.messages import Message
from budgets.engine.messages import Message as _

TO_DECIDE: dict[str, Message] = {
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
    "mixed_revisions": _(
        "This rests on both {first} and {second}, two revisions of one budget. Only the sources that they have in "
        "common are correlated. Bring the older one up to date."
    ),
    "source_hidden": _(
        "{first} and {second} share a source, but a correlation in an earlier budget hides it, so u leaves out that "
        "tie. Give their correlation, or put the steps in one budget."
    ),
    "example_figures": _("These still have a template's example figures. Replace or confirm them: {symbols}."),
}
NOTES: dict[str, Message] = {
    "type_a_without_dof": _(
        "For type A components of {symbols}, the count of results is not given, so their u is taken as exactly known. "
        "If the results were few, k is too small."
    ),
    "source_not_linear": _(
        "{symbol} comes from a budget that first order does not describe. Its interval is not passed on, only its u."
    ),
}
