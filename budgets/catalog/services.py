"""Every change to a procedure."""

from typing import Any

from django.db import IntegrityError, transaction

from budgets.access import audit
from budgets.access.models import User
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure


@transaction.atomic
def create_procedure(fields: dict[str, Any], *, actor: User) -> Procedure:
    actor.require(Ability.WRITE)
    return _save(Procedure(), fields, actor)


@transaction.atomic
def change_procedure(procedure_id: int, changes: dict[str, Any], *, actor: User) -> Procedure:
    actor.require(Ability.WRITE)
    return _save(Procedure.objects.select_for_update().get(pk=procedure_id), changes, actor)


def _save(procedure: Procedure, changes: dict[str, Any], actor: User) -> Procedure:
    try:
        with transaction.atomic():
            audit.apply_changes(actor, procedure, changes)
    except IntegrityError:
        # Someone took the code between our check and our write; checking again words that for the user.
        procedure.validate_unique()
        raise
    return procedure
