"""The working of studies of bias."""

from dataclasses import replace
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.studies import pictures
from budgets.display.studies.precision import series_facts
from budgets.display.studies.shown import Account, Facts, Shown
from budgets.display.topics.topic import Table


def t_test(figures: dict[str, Any]) -> str:
    t, critical = (
        "∞" if figures[key] is None and figures["significant"] else numbers.places(figures[key], 2)
        for key in ("t", "t_critical")
    )
    return f"t = {t} {'>' if figures['significant'] else '≤'} {critical}"


def _tested(of: Shown) -> Facts:
    bias = f"{of.like_u(of.result['bias'])}; u = {of.like_u(of.result['u_bias'])}"
    return [(_("Bias"), bias), (_("Test of the bias, at 95 %"), t_test(of.result))]


def _account(of: Shown, facts: Facts, arithmetic: str, reference: float | None) -> Account:
    if of.result["significant"]:
        verdict = _("The bias of %(bias)s is significant.")
    else:
        verdict = _("The bias of %(bias)s is not significant. Its uncertainty still belongs in a budget.")
    if getattr(of.study, "include_bias", False):
        arithmetic = f"√(({arithmetic})² + {numbers.significant(abs(of.result['bias']), 3)}²)"
    draw = partial(pictures.groups, of) if reference is None else partial(pictures.series, of, reference)
    return Account(
        verdict % {"bias": of.like_u(of.result["bias"])},
        facts + _tested(of),
        arithmetic,
        not of.result["significant"],
        draw=draw,
    )


def recovery(of: Shown) -> Account:
    s, n = of.figure("s"), of.result["n"]
    if of.study.estimate == "mean":
        return _account(of, series_facts(of), f"{s}/√{n}", 1)
    bias = numbers.significant(abs(of.result["bias"]), 3)
    arithmetic = f"√({bias}² + {s}²·{n - 1}/{n})" if "rms_bias" in of.result else f"{s}·√(1 + 1/{n})"
    return replace(_account(of, series_facts(of), "", 1), arithmetic=arithmetic)


def reference_material(of: Shown) -> Account:
    certified = numbers.exact(of.study.u_certified) + f"/{numbers.exact(abs(of.study.certified))}" * of.study.relative
    arithmetic = f"√(({of.figure('s')}{of.over_mean})²/{of.result['n']} + ({certified})²)"
    return _account(of, series_facts(of), arithmetic, of.study.certified)


def comparison(of: Shown) -> Account:
    a, b = of.result["a"], of.result["b"]
    facts = [
        (
            _("Series %(name)s") % {"name": name},
            f"n = {own['n']}; x̄ = {numbers.estimate(own['mean'], own['s'])}; s = {numbers.significant(own['s'], 3)}",
        )
        for name, own in (("a", a), ("b", b))
    ]
    facts.append((_("The bias is"), "a − b"))
    reference = f" + {numbers.exact(of.study.u_reference)}²" if of.study.u_reference else ""
    arithmetic = f"√({of.figure('s_pooled')}²·(1/{a['n']} + 1/{b['n']}){reference})"
    return _account(of, [*facts, (_("Pooled standard deviation"), of.size("s_pooled"))], arithmetic, None)


def scores(figures: dict[str, Any]) -> list[str]:
    """A round's bias in per cent, z, ζ and En."""
    # In results of the first release, `bias` is always relative.
    bias = figures.get("bias_relative", figures["bias"])
    in_per_cent = numbers.NOTHING if bias is None else numbers.places(100 * bias, 1)
    return [in_per_cent, *(numbers.places(figures[key], 2) for key in ("z", "zeta", "en"))]


def _rounds_table(of: Shown) -> Table:
    is_relative, rows = of.result["relative"], []
    for place, (entry, figures) in enumerate(zip(of.study.rounds, of.result["rounds"], strict=True), 1):
        in_per_cent, *rest = scores(figures)
        rows.append(
            [
                entry.label or str(place),
                numbers.exact(entry.result),
                numbers.exact(entry.assigned),
                numbers.NOTHING if figures["u_assigned"] is None else numbers.uncertainty(figures["u_assigned"]),
                in_per_cent if is_relative else numbers.significant(figures["bias"], 3),
                *rest,
            ]
        )
    bias = _("Bias, %") if is_relative else of.heading(_("Bias"))
    headings = [_("Round"), _("Result"), _("Assigned value"), "u", bias, "z", "ζ", _("En with the reported U")]
    return Table(headings, rows[-100:])


def proficiency(of: Shown) -> Account:
    result, claim = of.result, of.result["claim"]
    facts = [
        (_("Number of rounds"), str(result["n"])),
        (_("Root mean square of the biases"), of.like_u(result["rms_bias"])),
    ]
    arithmetic = ""
    if any(figures["u_assigned"] is not None for figures in result["rounds"]):
        label = (
            _("Mean relative u of the assigned values") if result["relative"] else _("Mean u of the assigned values")
        )
        facts.append((label, of.like_u(result["u_reference"])))
        arithmetic = f"√({of.figure('rms_bias')}² + {of.figure('u_reference')}²)"
    if result["n"] > 1 or result["u_bias"]:
        facts += _tested(of)
    if claim:
        sizes = "; ".join(numbers.places(claim[key], 2) for key in ("mean_square", "critical"))
        facts += [
            (_("Mean ζ², and its critical value"), sizes),
            (_("Rounds with |En| above 1"), f"{claim['beyond']}/{claim['n']}"),
        ]
        verdict = (
            _("The rounds bear out the uncertainty that is claimed.")
            if claim["borne_out"]
            else _("The rounds do not bear out the uncertainty that is claimed: it is too small, or there is a bias.")
        )
    else:
        verdict = _("Give the u that the laboratory claimed in each round, to learn whether it is borne out.")
    is_good = claim and claim["borne_out"]
    return Account(verdict, facts, arithmetic, is_good, [_rounds_table(of)], partial(pictures.rounds, of))
