"""The working of studies of sampling."""

from functools import partial

from django.utils.translation import gettext as _

from budgets.display import contributions, numbers
from budgets.display.studies import pictures
from budgets.display.studies.shown import Account, Shown, per_cent
from budgets.display.topics.topic import Table


def sampling(of: Shown) -> Account:
    both, chosen = [of.result["classical"], of.result["robust"]], of.result[of.study.estimate]
    parts = {"between": _("Between targets"), "sampling": _("Sampling"), "analysis": _("Analysis")}
    measured = {"_sampling": _("Sampling"), "_analysis": _("Analysis"), "": _("Sampling and analysis")}
    rows = [
        [_("Mean"), *(numbers.estimate(own["mean"], own["s_measurement"]) for own in both)],
        *([f"{name}: s", *(numbers.significant(own[f"s_{key}"], 3) for own in both)] for key, name in parts.items()),
        *(
            [f"{name}: U", *(per_cent(own[f"expanded{key}_relative"]) for own in both)]
            for key, name in measured.items()
        ),
    ]
    table = Table(["", _("classical"), _("robust")], rows)
    facts = [(_("Number of targets"), str(of.result["n"])), (_("Uncertainty factor"), of.figure("uncertainty_factor"))]
    # Results of the first release lack this field.
    if levels := both[1].get("taken_as_classical"):
        facts.append((_("A robust s of 0 is replaced by the classical one"), "; ".join(parts[key] for key in levels)))
    verdict = _("U is %(sampling)s for sampling and %(analysis)s for analysis, and %(both)s together.") % {
        "sampling": per_cent(chosen["expanded_sampling_relative"], 2),
        "analysis": per_cent(chosen["expanded_analysis_relative"], 2),
        "both": per_cent(chosen["expanded_relative"], 2),
    }
    sampled, analysed = (numbers.significant(chosen[key], 3) for key in ("s_sampling", "s_analysis"))
    arithmetic = sampled if of.study.part == "sampling" else f"√({sampled}² + {analysed}²)"
    arithmetic += f"/{numbers.significant(abs(chosen['mean']))}" * of.study.relative
    bars = [contributions.Bar("", name, chosen["percent"][key]) for key, name in parts.items()]
    draw = partial(contributions.draw, bars, _("Share of the variance, %"))
    return Account(verdict, facts, arithmetic, tables=[table], draw=draw)


def _adds(of: Shown) -> str:
    return _("Taking the sample adds a relative standard uncertainty of %(u)s.") % {"u": of.u}


def inhomogeneity(of: Shown) -> Account:
    n, p, first, second = map(
        numbers.significant, (of.study.portions, of.study.fraction, of.study.level_1, of.study.level_2)
    )
    return Account(_adds(of), [], f"√({n}·{p}·(1 − {p}))·|{first} − {second}|/{of.figure('mean', 4)}")


def gy(of: Shown) -> Account:
    d, sample, lot = map(numbers.exact, (of.study.diameter, of.study.sample_mass, of.study.lot_mass))
    facts = [
        (_("Constitution factor c, g/cm³"), of.figure("constitution", 4)),
        (_("The four factors' product, g/cm³"), of.figure("sampling_constant", 4)),
    ]
    return Account(_adds(of), facts, f"√({of.figure('sampling_constant', 4)}·{d}³·(1/{sample} − 1/{lot}))")


def variogram(of: Shown) -> Account:
    facts = [(_("Number of results"), str(of.result["n"])), (_("Nugget, V(0)"), of.figure("nugget"))]
    verdict = _("Sampling and analysis together have a relative standard uncertainty of %(u)s.") % {"u": of.u}
    return Account(verdict, facts, f"√({of.figure('nugget')})", draw=partial(pictures.variogram, of))
