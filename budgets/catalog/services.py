"""Every change to a procedure."""

from collections.abc import Mapping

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
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.model.parser import check_symbols, parse_expression
from budgets.engine.statements.capability import capability_at

# Sent with `procedure` and `unit` before a CMC is set. The register refuses one that its budgets cannot take.
capability_proposed = Signal()


@audit.change()
def create_procedure(fields: Mapping[str, str | int | bool], *, actor: User) -> Procedure:
    actor.require(Ability.WRITE)
    return _save(Procedure(), fields, actor)


@audit.change()
def change_procedure(procedure_id: int, changes: Mapping[str, str | int | bool], *, actor: User) -> Procedure:
    actor.require(Ability.WRITE)
    procedure = Procedure.objects.select_for_update().get(pk=procedure_id)
    months = procedure.review_months
    if _save(procedure, changes, actor).review_months != months:
        records.changed.send(Procedure, record=procedure, actor=actor)
    return procedure


@audit.change()
def set_capability(procedure: Procedure, cmc: Json, reason: str, *, actor: User) -> Procedure:
    """With None, the procedure has no CMC."""
    actor.require(Ability.DECIDE)
    records.require_reason(reason)
    after = None if cmc is None else _checked_capability(procedure, cmc)
    procedure = Procedure.objects.get(pk=procedure.pk)
    before = procedure.cmc
    if before != after:
        audit.note_if_altered(procedure)
        procedure.cmc = after
        procedure.save()
        audit.record(actor, audit.Action.CHANGED, procedure, {"cmc": before}, {"cmc": after}, reason)
        records.changed.send(Procedure, record=procedure, actor=actor)
    return procedure


def _checked_capability(procedure: Procedure, cmc: Json) -> JsonDict:
    """The CMC as it is stored."""
    with within("cmc"):
        capability = validate(Capability, cmc)
    if isinstance(capability.expanded, str):
        with within("cmc", "expanded"):
            expression = parse_expression(capability.expanded)
            check_symbols(expression, {"x"})
        # A constant formula can be tried now, with no level.
        if "x" not in expression.symbols:
            with np.errstate(all="ignore"):
                capability_at(capability, capability.unit, 0)
    capability_proposed.send(Procedure, procedure=procedure, unit=capability.unit)
    return capability.model_dump(exclude_defaults=True)


def _save(procedure: Procedure, changes: Mapping[str, str | int | bool], actor: User) -> Procedure:
    try:
        with audit.change():
            audit.apply_changes(actor, procedure, changes)
    except IntegrityError:
        # Someone took the code between our check and our write; checking again words that for the user.
        procedure.validate_unique()
        raise
    return procedure
