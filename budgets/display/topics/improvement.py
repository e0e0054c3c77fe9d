"""What to improve: the sources of the uncertainty, a target, and replicates of the whole procedure."""

from collections.abc import Mapping

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from budgets.display import numbers, terms
from budgets.display.topics.topic import Calculated, Table, Topic
from budgets.engine.propagation.improvement import UNASSIGNED
from budgets.engine.results.checks import TargetPlace, TargetResult
from budgets.engine.results.inputs import SubtotalResult
from budgets.engine.statements.rounding import decimal_uncertainty


def subtotals(calculated: Calculated) -> Topic | None:
    if not calculated.result["u"]:
        return None

    def table(heading: str, groups: dict[str, SubtotalResult], names: Mapping[str, StrOrPromise]) -> Table:
        rows = [
            [str(names[key]), numbers.uncertainty(group["u"]), numbers.places(group["percent"], 1)]
            for key, group in groups.items()
            if group["u"] or key != UNASSIGNED
        ]
        rest = 100 - sum(group["percent"] for group in groups.values())
        if abs(rest) >= 0.05:
            rows.append([_("Correlations"), "", numbers.places(rest, 1)])
        return Table([heading, calculated.heading("u"), _("Share of the variance, %")], rows)

    by_source = calculated.result["subtotals"]["category"]
    tables = [table(_("Type of evaluation"), calculated.result["subtotals"]["type"], terms.TYPES)]
    notes = []
    if any(group["u"] for key, group in by_source.items() if key != UNASSIGNED):
        tables.append(table(_("Source of uncertainty"), by_source, {**terms.CATEGORIES, UNASSIGNED: _("not assigned")}))
    else:
        notes.append(_("No component is assigned to a source of RI 03-07.13, appendix А."))
    return Topic("subtotals", _("Subtotals"), tables=tables, notes=notes)


def _needed_rows(calculated: Calculated) -> list[list[str]]:
    """For each input, from the largest share down: its u, and the u at which the target would be met."""
    units = {item.symbol: item.unit for item in calculated.budget.inputs}
    inputs, needs = calculated.result["inputs"], calculated.result["target"]["inputs"]
    rows = []
    for symbol in sorted(needs, key=lambda symbol: -(inputs[symbol]["percent"] or 0)):
        present = numbers.with_unit(numbers.significant(inputs[symbol]["u"], 3), units[symbol])
        if (needed := needs[symbol]["u"]) is None:
            rows.append([symbol, present, _("this input alone cannot")])
        else:
            rows.append([symbol, present, numbers.with_unit(numbers.at_most(needed, 3), units[symbol])])
    return rows


def _worst_place(check: TargetResult) -> TargetPlace | None:
    if "worst" in check:
        return check["worst"]
    return None


def target(calculated: Calculated) -> Topic | None:
    result = calculated.result
    if "target" not in result:
        return None
    check = result["target"]
    rows = _needed_rows(calculated)
    sizes = {"U": result["expanded_stated"], "target": check["expanded"]}
    worst = _worst_place(check)
    is_worse = worst and worst["expanded"] * check["expanded"] > 1.01 * sizes["U"] * worst["target"]
    if not is_worse and decimal_uncertainty(sizes["U"]) > decimal_uncertainty(check["expanded"]):
        if "cmc" in result and (result["cmc"] or 0) > check["expanded"]:
            verdict = _("U is %(U)s, over the target of %(target)s. The CMC alone is over it.")
        elif any(needed["u"] is not None for needed in check["inputs"].values()):
            verdict = _("U is %(U)s, over the target of %(target)s. Bring one input down to the u in the table.")
        else:
            verdict = _("U is %(U)s, over the target of %(target)s. No single input can meet it: improve several.")
    elif worst:
        verdict = _("At the result %(x)s, U is %(U)s, over the target of %(target)s.")
        rows = rows if sizes["U"] > check["expanded"] else []
        sizes = {"x": worst["value"], "U": worst["expanded"], "target": worst["target"]}
    else:
        verdict = _("U is %(U)s, which meets the target of %(target)s.")
    verdict %= {key: calculated.amount(numbers.significant(size)) for key, size in sizes.items()}
    table = Table([_("Quantity"), _("u now"), _("Largest u that meets the target")], rows, names_are_symbols=True)
    return Topic("target", _("Target uncertainty"), verdict, check["met"], tables=[table] if rows else [])


def replicates(calculated: Calculated) -> Topic | None:
    if "replicates" not in calculated.result:
        return None
    check = calculated.result["replicates"]
    if check["scatter_exceeds"]:
        verdict = _("The replicates scatter more than type A predicts: look for a source that the budget lacks.")
    else:
        verdict = _("The replicates scatter no more than type A predicts.")
    facts = [
        (_("Number of replicates"), str(check["n"])),
        (_("Mean"), calculated.amount(numbers.estimate(check["mean"], check["s"]))),
        (_("Standard deviation"), calculated.amount(numbers.significant(check["s"], 3))),
        (_("Predicted by the type A components"), calculated.amount(numbers.significant(check["predicted"], 3))),
        (_("Ratio of the variances, F"), numbers.significant(check["f"], 3)),
        (_("Critical F, one-sided at 95 %"), numbers.significant(check["f_critical"], 3)),
    ]
    return Topic(
        "replicates", _("Replicates of the whole procedure"), verdict, not check["scatter_exceeds"], facts=facts
    )
