"""The CMC at a level (RI 4.1)."""

from collections.abc import Sequence

import numpy as np

from budgets.engine.document.evidence import Capability, Certificate
from budgets.engine.errors import DocumentError, within
from budgets.engine.messages import Message as _
from budgets.engine.model.parser import CONSTANTS, check_symbols, parse_expression
from budgets.engine.model.system import finite_trace
from budgets.engine.propagation.evidence import certified
from budgets.engine.statements.uncertainty import Uncertainty
from budgets.engine.units.between import Conversion
from budgets.engine.warning_texts import warning_of


def capability_at(cmc: Capability, unit: str, value: float) -> float | None:
    """In the unit of the value; None where a table does not cover it."""
    with within("cmc"):
        conversion = Conversion.between(cmc.unit, unit)
        if cmc.entries:
            try:
                return certified(Certificate.model_construct(unit=cmc.unit, entries=cmc.entries), unit, value)[0]
            except DocumentError:
                return None
        size = cmc.expanded
        if isinstance(size, str):
            expression = parse_expression(size)
            check_symbols(expression, {"x"})
            size = float(finite_trace(expression, {**CONSTANTS, "x": np.float64(conversion.back(value))})[-1])
        if size is None or size < 0:
            raise DocumentError.of("invalid", _("An uncertainty cannot be negative."), "expanded")
        return size * conversion.factor


def floored(uncertainty: Uncertainty, sizes: Sequence[float | None]) -> Uncertainty:
    """Raised to the largest of these CMCs, with a warning. A size is None where its CMC does not cover the value."""
    if None in sizes:
        uncertainty = uncertainty.warned(warning_of("outside_cmc"))
    least = max(filter(None, sizes), default=0.0)
    if not least:
        return uncertainty
    raised = uncertainty.never_below(least)
    if not raised.is_raised:
        return raised
    nearer = max(min(uncertainty.below, uncertainty.above), 0)
    return raised.warned(warning_of("below_cmc", U=float(f"{nearer:.3g}"), cmc=float(f"{least:.3g}")))
