"""Holding a procedure's new CMC against its budgets."""

from typing import Any

from budgets.catalog.models import Procedure
from budgets.engine import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.units.between import Conversion
from budgets.register.models import Revision, Status


def check_unit(procedure: Procedure, unit: str, **_signal: Any) -> None:
    """A procedure's CMC is the floor of each of its budgets, so it must convert to the unit of each."""
    for revision in Revision.objects.filter(budget__procedure=procedure, status=Status.APPROVED).defer("result"):
        try:
            Conversion.between(unit, revision.unit)
        except DocumentError:
            message = _(
                "A CMC in {unit} cannot be converted to {target}, the unit of the budget {number} in force.",
                unit=excerpt(unit),
                target=excerpt(revision.unit),
                number=str(revision),
            )
            raise DocumentError.of("dimension", message, "cmc.unit") from None
