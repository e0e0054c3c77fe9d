"""Importing proficiency rounds."""

import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.models import User
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records import services as records
from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.engine.json_data import Json
from budgets.evidence.models import Round
from budgets.tables.rows import Row, text_in

_MOST_ROUNDS = 1000


def new_rounds(procedure: Procedure, rows: list[Row], unit: str) -> list[dict[str, Any]]:
    """The fields of those that the procedure does not hold yet, checked."""
    if len(rows) > _MOST_ROUNDS:
        raise ValidationError(_("At most {most} items are allowed here.").format(most=_MOST_ROUNDS))
    held = _held(procedure)
    new = []
    for number, row in enumerate(rows, 1):
        fields = {
            **{key: value for key, value in row.items() if key not in ("label", "left_out")},
            "procedure": procedure,
            "name": text_in(row, "label"),
            "unit": unit,
            "date": datetime.date.fromisoformat(text_in(row, "date")),
        }
        if fault := _fault_of(Round(**fields)):
            raise ValidationError(_("Row %(row)s of the data: %(fault)s") % {"row": number, "fault": fault})
        if (row["date"], row["result"], row["assigned"]) not in held:
            new.append(fields | {"left_out": row.get("left_out")})
    return new


def _held(procedure: Procedure) -> set[tuple[Json, ...]]:
    """The date, result and assigned value of each round, as it is and as it was first entered."""
    held: set[tuple[Json, ...]] = set()
    for stored in procedure.rounds.all():
        first = next(entry.changes for entry in stored.trail.filter(action="created"))
        held.add((str(stored.date), stored.result, stored.assigned))
        held.add(tuple(first[key][1] for key in ("date", "result", "assigned")))
    return held


def _fault_of(pt_round: Round) -> str:
    try:
        pt_round.check_content()
    except DocumentError as error:
        return error.problems[0].message.render(current_wording())
    except ValidationError as error:
        return error.messages[0]
    return ""


@audit.change()
def import_rounds(procedure: Procedure, rows: list[Row], unit: str, *, actor: User) -> list[Round]:
    """All or nothing. Gives those that were added."""
    actor.require(Ability.WRITE)
    Procedure.objects.select_for_update().get(pk=procedure.pk)
    added = []
    for fields in new_rounds(procedure, rows, unit):
        reason = fields.pop("left_out")
        added.append(records.create(Round, fields, actor=actor))
        if reason:
            records.retire(added[-1], reason, actor=actor)
    return added
