"""Every change to a procedure."""

from typing import Any

import numpy as np
from django.db import IntegrityError
from django.dispatch import Signal

from budgets.access import audit
from budgets.access.models import User
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records import services as records
from budgets.engine.document.evidence import Capability
from budgets.engine.document.validation import validate
from budgets.engine.errors import within
from budgets.engine.model.parser import check_symbols, parse_expression
from budgets.engine.statements.capability import capability_at

# Sent with `procedure` and `unit` before a CMC is set. The register refuses one that its budgets cannot take.
capability_proposed = Signal()


@audit.change()
def create_procedure(fields: dict[str, Any], *, actor: User) -> Procedure:
    actor.require(Ability.WRITE)
    return _save(Procedure(), fields, actor)


@audit.change()
def change_procedure(procedure_id: int, changes: dict[str, Any], *, actor: User) -> Procedure:
    actor.require(Ability.WRITE)
    procedure = Procedure.objects.select_for_update().get(pk=procedure_id)
    months = procedure.review_months
    if _save(procedure, changes, actor).review_months != months:
        records.changed.send(Procedure, record=procedure, actor=actor)
    return procedure


@audit.change()
def set_capability(procedure: Procedure, cmc: Any, reason: str, *, actor: User) -> Procedure:
    """With None, the procedure has no CMC."""
    actor.require(Ability.DECIDE)
    records.require_reason(reason)
    if cmc is not None:
        with within("cmc"):
            checked = validate(Capability, cmc)
        if isinstance(checked.expanded, str):
            with within("cmc", "expanded"):
                check_symbols(expression := parse_expression(checked.expanded), {"x"})
            if "x" not in expression.symbols:
                with np.errstate(all="ignore"):
                    capability_at(checked, checked.unit, 0)
        capability_proposed.send(Procedure, procedure=procedure, unit=checked.unit)
        cmc = checked.model_dump(exclude_defaults=True)
    procedure = Procedure.objects.get(pk=procedure.pk)
    if (before := procedure.cmc) != cmc:
        audit.note_if_altered(procedure)
        procedure.cmc = cmc
        procedure.save()
        audit.record(actor, audit.Action.CHANGED, procedure, {"cmc": before}, {"cmc": cmc}, reason)
        records.changed.send(Procedure, record=procedure, actor=actor)
    return procedure


def _save(procedure: Procedure, changes: dict[str, Any], actor: User) -> Procedure:
    try:
        with audit.change():
            audit.apply_changes(actor, procedure, changes)
    except IntegrityError:
        # Someone took the code between our check and our write; checking again words that for the user.
        procedure.validate_unique()
        raise
    return procedure
