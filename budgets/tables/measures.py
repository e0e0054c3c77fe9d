"""What the headings say of their numbers: a unit, a per cent, a coverage factor."""

import re
from decimal import Decimal
from typing import NamedTuple

from budgets.engine import DocumentError
from budgets.engine.document.numbers import parse_number
from budgets.engine.messages import Message as _
from budgets.engine.units.qualifiers import disagreement
from budgets.engine.units.spelling import parse_unit
from budgets.engine.units.unit import ratio
from budgets.tables.grid import AmbiguousError, Options, Question, refuse
from budgets.tables.layouts import Column
from budgets.tables.rows import Row, number_in

# Each standard uncertainty, and the column that it is of.
_UNCERTAINTIES = {"u": "x", "u_assigned": "assigned", "s_R": "assigned", "sigma_pt": "assigned", "u_lab": "result"}
_OTHER_QUANTITIES = ("y", "participants")


class Measure(NamedTuple):
    column: Column
    name: str
    heading: str
    unit: str
    # Its cells had per cent signs, so they are fractions by now.
    was_in_per_cent: bool


def differ(first: str, second: str) -> bool:
    """Whether two units surely do. A remark in brackets is no unit."""
    try:
        one, other = parse_unit(first), parse_unit(second)
    except DocumentError:
        return False
    return (
        bool(first and second)
        and not (one.has_unsure_dimensions or other.has_unsure_dimensions)
        and (one.dimensions != other.dimensions or ratio(one, other) != 1 or bool(disagreement(one, other)))
    )


def to_standard_measures(rows: list[Row], measures: list[Measure], options: Options) -> None:
    """Makes each uncertainty a standard one, in the unit of its value."""
    by_key = {measure.column.key: measure for measure in measures}
    alike = []
    for measure in measures:
        key = measure.column.key
        whole = by_key.get(_UNCERTAINTIES.get(key, ""))
        is_relative = bool(whole and _is_relative(measure, whole, options))
        if key not in _OTHER_QUANTITIES and not is_relative:
            alike.append(measure)
        if not whole:
            continue
        divisor = _coverage_factor(measure, measures, options)
        if is_relative and not measure.was_in_per_cent:
            divisor *= 100
        if not is_relative and divisor == 1:
            continue
        for row in rows:
            if key in row:
                scale = Decimal(repr(abs(number_in(row, whole.column.key)))) if is_relative else 1
                row[key] = float(Decimal(repr(row[key])) * scale / divisor)
    with_units = [measure for measure in alike if measure.unit]
    if odd := next((measure for measure in with_units if differ(with_units[0].unit, measure.unit)), None):
        message = _(
            "Column {column} is in {unit}, and another in {other}. Give them in one unit.",
            column=odd.name,
            unit=odd.unit,
            other=with_units[0].unit,
        )
        raise refuse(message)


def _is_relative(uncertainty: Measure, whole: Measure, options: Options) -> bool:
    if not (uncertainty.was_in_per_cent or "%" in uncertainty.heading) or whole.was_in_per_cent:
        return False
    if re.search("отн|rel", uncertainty.heading, re.IGNORECASE) or (whole.unit and "%" not in whole.unit):
        return True
    if "%" in whole.unit and not uncertainty.was_in_per_cent:
        return False
    if options.get("relative") not in ("yes", "no"):
        message = _("Column {column} is in per cent. Is that per cent of the value?", column=uncertainty.name)
        raise AmbiguousError(
            message, "", Question("relative", {"yes": _("It is"), "no": _("The values are in per cent too")})
        )
    return options["relative"] == "yes"


def _coverage_factor(uncertainty: Measure, measures: list[Measure], options: Options) -> Decimal:
    stated = re.search(r"\b[kк] ?= ?(\d+([.,]\d+)?)", uncertainty.heading, re.IGNORECASE)
    k = parse_number(stated[1]) if stated else None
    if k:
        return Decimal(repr(k))
    # A capital U says "expanded", unless every heading is in capitals.
    is_capital = re.match(r"U(?![a-zA-Z])", uncertainty.heading) and any(
        not other.heading.isupper() for other in measures
    )
    if not (is_capital or re.search("расшир|expanded|кеңейт", uncertainty.heading, re.IGNORECASE)):
        return Decimal(1)
    k = parse_number(options.get("k", ""))
    if not k or k < 1:
        message = _("Does column {column} hold a standard uncertainty or an expanded one?", column=uncertainty.name)
        raise AmbiguousError(message, "", Question("k", {"1": _("A standard one"), "2": _("Expanded, with k = 2")}))
    return Decimal(repr(k))
