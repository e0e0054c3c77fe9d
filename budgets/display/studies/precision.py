"""The working of studies of precision."""

from functools import partial

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.studies import pictures, terms
from budgets.display.studies.shown import Account, Facts, Shown


def series_facts(of: Shown) -> Facts:
    facts = [
        (_("Number of results"), str(of.result["n"])),
        (_("Mean"), of.amount(of.mean)),
        (_("Standard deviation"), of.size("s")),
    ]
    return facts + _grubbs(of)


def _grubbs(of: Shown) -> Facts:
    if not (test := of.result.get("grubbs")):
        return []
    g, critical = (
        numbers.places(test[key], 2 if abs(test["g"] - test["critical"]) > 0.01 else 4) for key in ("g", "critical")
    )
    exceeds = test["g"] > test["critical"]
    text = f"G = {g} {'>' if exceeds else '≤'} {critical}"
    if exceeds and not test["outlier"]:
        text += "; " + _("the rounding of the readings explains it")
    return [(_("Grubbs's test"), text)]


def replicates(of: Shown) -> Account:
    count = of.result["mean_of"]
    verdict = (
        _("One result has a standard uncertainty of %(u)s.")
        if count == 1
        else _("The mean of %(count)s results has a standard uncertainty of %(u)s.")
    )
    arithmetic = f"{of.figure('s')}/√{count}{of.over_mean}"
    return Account(
        verdict % {"u": of.u, "count": count}, series_facts(of), arithmetic, draw=partial(pictures.series, of)
    )


def duplicates(of: Shown) -> Account:
    # Results of the first release have no `estimate`.
    if of.result.get("estimate") == "pooled":
        key, label = "rms_differences", _("Root mean square of the differences (pooled estimate)")
    elif of.result["relative"]:
        key, label = "s_differences", _("Standard deviation of the relative differences")
    else:
        key, label = "s_differences", _("Standard deviation of the differences")
    facts = [(_("Number of pairs"), str(of.result["n"])), (label, of.like_u(of.result[key])), *_grubbs(of)]
    verdict = _("One result has a standard uncertainty of %(u)s.") % {"u": of.u}
    return Account(verdict, facts, f"{of.figure(key)}/√2", draw=partial(pictures.duplicates, of))


def anova(of: Shown) -> Account:
    result, study = of.result, of.study
    facts = [
        (_("Number of results"), str(result["n"])),
        (_("Mean"), of.amount(of.mean)),
        (_("Effective size of a group, n₀"), of.figure("n0")),
        (_("Mean squares between and within groups"), f"{of.figure('ms_between')}; {of.figure('ms_within')}"),
        (_("F, and its critical value"), f"{of.figure('f')}; {of.figure('f_critical')}"),
        (_("Standard deviation within groups"), of.size("s_within")),
        (_("Standard deviation between groups"), of.size("s_between")),
    ]
    within = f"{of.figure('s_within')}²" + f"/{study.mean_of}" * (study.mean_of > 1)
    between = f"{of.figure('s_between')}²"
    squares = {"within": within, "between": between, "total": f"{within} + {between}"}[study.part]
    if result["ms_between"] > result["f_critical"] * result["ms_within"]:
        verdict = _("The groups differ by more than chance. The standard uncertainty is %(u)s.")
    else:
        verdict = _("The groups differ no more than chance allows. The standard uncertainty is %(u)s.")
    return Account(verdict % {"u": of.u}, facts, f"√({squares}){of.over_mean}", draw=partial(pictures.groups, of))


def collaborative(of: Shown) -> Account:
    is_consistent, study = of.result["repeatability_consistent"], of.study
    verdict = {
        True: _("The laboratory's repeatability agrees with the study's, so s_R applies: u = %(u)s."),
        False: _("The laboratory's repeatability is worse than the study's, which raises u to %(u)s."),
        None: _("s_R gives u = %(u)s, once the laboratory has shown that it performs as well."),
    }[is_consistent]
    facts = (
        []
        if is_consistent is None
        else [(_("(s_lab/s_r)², and its critical value"), f"{of.figure('ratio')}; {of.figure('ratio_critical')}")]
    )
    arithmetic = "s_R"
    if is_consistent is False:
        arithmetic = "√({}² − {}² + {}²)".format(*map(numbers.exact, (study.s_R, study.s_r, study.s_lab)))
    return Account(verdict % {"u": of.u}, facts, arithmetic, is_consistent)


def control(of: Shown) -> Account:
    fired = {name: places for name, places in of.result["signals"].items() if places}
    facts = series_facts(of) + [
        (
            str(terms.SIGNALS[name]).capitalize(),
            _("results: %(numbers)s")
            % {"numbers": ", ".join(str(place + 1) for place in places[:20]) + "…" * (len(places) > 20)},
        )
        for name, places in fired.items()
    ]
    verdict = _("One result has a standard uncertainty of %(u)s.") % {"u": of.u}
    return Account(
        verdict, facts, of.figure("s") + of.over_mean if of.over_mean else "s", draw=partial(pictures.control, of)
    )


def level(of: Shown) -> Account:
    s0, s1, form = of.figure("s0"), of.figure("s1"), terms.FORMS[of.study.form]
    verdict = _("%(form)s, with s₀ = %(s0)s and s₁ = %(s1)s.") % {"form": form, "s0": of.amount(s0), "s1": s1}
    at = numbers.significant(abs(of.result["at"] or 0))
    arithmetic = f"√({s0}² + ({s1}·{at})²)" if of.study.form == "quadrature" else f"{s0} + {s1}·{at}"
    return Account(verdict, [], arithmetic, draw=partial(pictures.level, of))
