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
from budgets.evidence.models import Round

_MOST_ROUNDS = 1000


def new_rounds(procedure: Procedure, rows: list[dict[str, Any]], unit: str) -> list[dict[str, Any]]:
    """The fields of those that the procedure does not hold yet, checked."""
    if len(rows) > _MOST_ROUNDS:
        raise ValidationError(_("At most {most} items are allowed here.").format(most=_MOST_ROUNDS))
    held, found = set(), []
    for stored in procedure.rounds.all():
        first = next(own.changes for own in stored.trail.filter(action="created"))
        held |= {
            (str(stored.date), stored.result, stored.assigned),
            tuple(first[key][1] for key in ("date", "result", "assigned")),
        }
    for number, row in enumerate(rows, 1):
        fields = {key: value for key, value in row.items() if key not in ("label", "left_out")}
        fields |= {
            "procedure": procedure,
            "name": row.get("label", ""),
            "unit": unit,
            "date": datetime.date.fromisoformat(row["date"]),
        }
        try:
            Round(**fields).check_content()
        except (DocumentError, ValidationError) as error:
            fault = (
                error.problems[0].message.render(current_wording())
                if isinstance(error, DocumentError)
                else error.messages[0]
            )
            raise ValidationError(_("Row %(row)s of the data: %(fault)s") % {"row": number, "fault": fault}) from None
        if (row["date"], row["result"], row["assigned"]) not in held:
            found.append(fields | {"left_out": row.get("left_out")})
    return found


@audit.change()
def import_rounds(procedure: Procedure, rows: list[dict[str, Any]], unit: str, *, actor: User) -> list[Round]:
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
