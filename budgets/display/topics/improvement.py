"""What to improve: the sources of the uncertainty, a target, and replicates of the whole procedure."""

from typing import Any

from django.utils.translation import gettext as _

from budgets.display import numbers, terms
from budgets.display.topics.topic import Calculated, Table, Topic
from budgets.engine.propagation.improvement import UNASSIGNED
from budgets.engine.statements.rounding import decimal_uncertainty


def subtotals(of: Calculated) -> Topic | None:
    if not of.result["u"]:
        return None

    def table(heading: str, groups: dict[str, Any], names: dict[str, Any]) -> Table:
        rows = [
            [str(names[key]), numbers.uncertainty(own["u"]), numbers.places(own["percent"], 1)]
            for key, own in groups.items()
            if own["u"] or key != UNASSIGNED
        ]
        if abs(rest := 100 - sum(own["percent"] for own in groups.values())) >= 0.05:
            rows.append([_("Correlations"), "", numbers.places(rest, 1)])
        return Table([heading, of.heading("u"), _("Share of the variance, %")], rows)

    by_type, by_source = (of.result["subtotals"][key] for key in ("type", "category"))
    tables, notes = [table(_("Type of evaluation"), by_type, terms.TYPES)], []
    if any(own["u"] for key, own in by_source.items() if key != UNASSIGNED):
        tables.append(table(_("Source of uncertainty"), by_source, {**terms.CATEGORIES, UNASSIGNED: _("not assigned")}))
    else:
        notes.append(_("No component is assigned to a source of RI 03-07.13, appendix А."))
    return Topic("subtotals", _("Subtotals"), tables=tables, notes=notes)


def target(of: Calculated) -> Topic | None:
    if not (check := of.result.get("target")):
        return None
    units, inputs = {item.symbol: item.unit for item in of.budget.inputs}, of.result["inputs"]
    rows = [
        [
            symbol,
            numbers.with_unit(numbers.significant(inputs[symbol]["u"], 3), units[symbol]),
            _("this input alone cannot")
            if needed["u"] is None
            else numbers.with_unit(numbers.at_most(needed["u"], 3), units[symbol]),
        ]
        for symbol, needed in sorted(check["inputs"].items(), key=lambda item: -(inputs[item[0]]["percent"] or 0))
    ]
    sizes = {"U": of.result["expanded_stated"], "target": check["expanded"]}
    worst = check.get("worst")
    is_worse = worst and worst["expanded"] * check["expanded"] > 1.01 * sizes["U"] * worst["target"]
    if not is_worse and decimal_uncertainty(sizes["U"]) > decimal_uncertainty(check["expanded"]):
        if (of.result.get("cmc") or 0) > check["expanded"]:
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
    verdict %= {key: of.amount(numbers.significant(size)) for key, size in sizes.items()}
    table = Table([_("Quantity"), _("u now"), _("Largest u that meets the target")], rows, names_are_symbols=True)
    return Topic("target", _("Target uncertainty"), verdict, check["met"], tables=[table] if rows else [])


def replicates(of: Calculated) -> Topic | None:
    if not (check := of.result.get("replicates")):
        return None
    if check["scatter_exceeds"]:
        verdict = _("The replicates scatter more than type A predicts: look for a source that the budget lacks.")
    else:
        verdict = _("The replicates scatter no more than type A predicts.")
    facts = [
        (_("Number of replicates"), str(check["n"])),
        (_("Mean"), of.amount(numbers.estimate(check["mean"], check["s"]))),
        (_("Standard deviation"), of.amount(numbers.significant(check["s"], 3))),
        (_("Predicted by the type A components"), of.amount(numbers.significant(check["predicted"], 3))),
        (_("Ratio of the variances, F"), numbers.significant(check["f"], 3)),
        (_("Critical F, one-sided at 95 %"), numbers.significant(check["f_critical"], 3)),
    ]
    return Topic(
        "replicates", _("Replicates of the whole procedure"), verdict, not check["scatter_exceeds"], facts=facts
    )
