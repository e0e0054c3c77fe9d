"""Warnings about a study, and about how a budget uses its evidence."""

from budgets.engine.messages import Message
from budgets.engine.messages import Message as _

TO_DECIDE: dict[str, Message] = {
    "zero_uncertainty_of_study": _("The study gives no uncertainty. Check that its results were not rounded too far."),
    "outlier": _("Grubbs's test flags item {number} as an outlier. It stays in unless a person leaves it out."),
    "scatter_depends_on_level": _(
        "The differences at low and at high levels are unlike. Try relative or absolute differences, "
        "split the range, or fit u against level."
    ),
    "offset_left_out": _(
        "The scatter of the differences leaves out their steady offset, so u may be far too small. "
        "Take the pooled estimate."
    ),
    "repeatability_unchecked": _("The laboratory's own repeatability has not been checked against the study's."),
    "claim_not_borne_out": _("The results miss their assigned values by more than the claimed uncertainty explains."),
    "beyond_action_limits": _(
        "Results beyond the action limits: {count}. That is more, or further, than chance explains. They are included."
    ),
    "outside_levels": _("{x} lies outside the levels that were studied, {low} to {high}."),
    "certificate_expired": _("The certificate behind {symbol} has expired."),
    "uneven_spacing": _("With results left out, the others are no longer evenly spaced, as a variogram needs."),
    "evidence_unit": _("The evidence for {symbol} is in {unit}, but {symbol} has no unit. Should it be relative?"),
    "absolute_on_a_factor": _(
        "The rounds behind {symbol} have assigned values of zero or less, so their u is not a fraction. "
        "{symbol} looks like a factor: make it a term that is added to the result."
    ),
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
    "poor_repeatability": _("The laboratory's repeatability is worse than the study's, so it replaces the study's."),
    "steady_offset": _(
        "One result of a pair is steadily above the other, as when the smaller is always written first. "
        "The pooled estimate allows for that."
    ),
    "robust_scale_zero": _(
        "So many results agree exactly that a robust standard deviation came out as 0. "
        "The classical one is taken in its place."
    ),
    "few_rounds": _("The estimate rests on {count} rounds; at least {needed} are advised (QUAM 7.8.2)."),
    "no_u_assigned": _("Rounds that give no u of the assigned value: {count}. For these it is left out."),
    "few_targets": _("The estimate rests on {count} sampling targets; at least {needed} are advised."),
}
