"""The working of a calibration, and its alternatives."""

from functools import partial
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from budgets.display import numbers
from budgets.display.studies import pictures, terms
from budgets.display.studies.shown import Account, Shown, per_cent
from budgets.display.topics.topic import Table, Topic


def calibration(of: Shown) -> Account:
    result = of.result

    def coefficient(name: str) -> str:
        return f"{numbers.estimate(result[name], result[f'u_{name}'])}; u = {numbers.uncertainty(result[f'u_{name}'])}"

    facts = [(_("Slope"), coefficient("slope"))]
    if of.study.line == "linear":
        facts += [(_("Intercept"), coefficient("intercept")), (_("Their correlation"), of.figure("r_slope_intercept"))]
    facts += [
        (_("Residual standard deviation"), of.figure("s_residual")),
        (_("Largest relative deviation"), per_cent(result["largest_deviation"])),
    ]
    if result["permitted_deviation"]:
        label = _("Deviation to permit in routine work, at x = %(x)s") % {"x": of.figure("permitted_at")}
        advice = per_cent(result["permitted_deviation"], 2)
        if result["largest_deviation"] > result["permitted_deviation"]:
            advice = _(
                "%(limit)s by the line's u. Points already deviate by more, so a limit may be set from them instead."
            ) % {"limit": advice}
        facts.append((label, advice))
    if result["u"] is None:
        verdict, arithmetic = _("The line is fitted. Its uncertainty depends on the level at which it is used."), ""
    else:
        x = of.amount(numbers.estimate(result["value"], result["u"]))
        verdict = _("x = %(x)s has a standard uncertainty of %(u)s.") % {"x": x, "u": of.u}
        facts.append((_("Relative u from the line"), per_cent(result["u_line_relative"])))
        if not result["u_sample"] and not of.study.standard_additions:
            facts.append((_("Scatter of the sample's own reading"), _("not included")))
        arithmetic = f"√({of.figure('u_line')}² + {of.figure('u_sample')}²)" if result["u_sample"] else ""
    rows = [
        [
            str(number),
            *(numbers.significant(own[key]) for key in ("slope", "intercept", "s_residual")),
            per_cent(own["largest_deviation"]),
            _("gives s") if own["is_worst"] else "" if own["accepted"] else _("not accepted"),
        ]
        for number, own in enumerate(result["calibrations"] or (), 1)
    ]
    table = Table(
        [pgettext("of a line", "Calibration"), _("Slope"), _("Intercept"), "s", _("Largest relative deviation"), ""],
        rows,
    )
    return Account(verdict, facts, arithmetic, tables=[table] if rows else [], draw=partial(pictures.calibration, of))


def alternatives(choices: dict[str, Any]) -> Topic:
    levels = [f"u, x = {numbers.exact(x)}" for x in choices["levels"]]
    signs = {
        "curvature": _("the points bend"),
        "intercept_needed": _("needs an intercept"),
        "weights_needed": _("needs weights"),
        "weights_too_strong": _("weights too strong"),
    }

    def name(fit: dict[str, Any]) -> str:
        return f"{terms.CHOICES[fit['line']]}; {_('Weights').lower()}: {terms.CHOICES[fit['weights']]}"

    fits = [
        [
            "✓ " * fit["is_advised"] + name(fit),
            per_cent(fit["largest_deviation"]),
            *(per_cent(u, 2) for u in fit["u_line_relative"]),
            ", ".join(signs[code] for code in fit["doubts"]),
        ]
        for fit in choices["fits"]
    ]
    approaches = [
        [str(terms.CHOICES[own["approach"]]), *(per_cent(u, 2) for u in own["u_line_relative"] or [None] * len(levels))]
        for own in choices["approaches"]
    ]
    advised = next((fit for fit in choices["fits"] if fit["is_advised"]), None)
    verdict = (
        _("The simplest fit that keeps the deviations small is %(fit)s.") % {"fit": name(advised)} if advised else ""
    )
    note = _(
        "A dash means that the approach lacks its data. Take the experimental one if the standards were made "
        "independently, the combined one if they share a stock, the calculated one if the points are few, "
        "and the normative one if the method sets a deviation."
    )
    tables = [Table([_("Line"), _("Largest relative deviation"), *levels, ""], fits)] * bool(fits)
    return Topic(
        "alternatives",
        _("Lines, weights and approaches compared"),
        verdict,
        tables=[*tables, Table([_("Approach"), *levels], approaches)],
        notes=[note],
    )
