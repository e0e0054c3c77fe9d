"""Warnings that several kinds of study give, and those about how a budget uses its evidence."""

from budgets.engine.messages import Message
from budgets.engine.messages import Message as _

TO_DECIDE: dict[str, Message] = {
    "zero_uncertainty_of_study": _("The study gives no uncertainty. Check that its results were not rounded too far."),
    "outlier": _("Grubbs's test flags item {number} as an outlier. It stays in unless a person leaves it out."),
    "outside_levels": _("{x} lies outside the levels that were studied, {low} to {high}."),
    "certificate_expired": _("The certificate behind {symbol} has expired."),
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
}
NOTES: dict[str, Message] = {
    "negative_term": _(
        "A term of the fit of u against level came out negative. It is set to 0, and the other refitted."
    ),
    "few_levels": _("The fit of u against level rests on {count} levels; at least {needed} are advised."),
    "negative_variance": _("A variance came out negative, as it can by chance where it is small. It is taken as 0."),
}
