"""Changes to studies."""

from collections import Counter
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.models import User
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records import services as records
from budgets.engine import DocumentError
from budgets.engine.document.fields import not_a_choice
from budgets.engine.document.validation import validate
from budgets.engine.errors import within
from budgets.engine.studies.control_charts import limits_from
from budgets.engine.studies.registry import STUDIES
from budgets.evidence.models import Result, Series, Study
from budgets.tables.studies import TABLES

_TEXT_KEYS = ("format", "kind", "title", "unit", "about", "left_out")


@audit.change()
def add_study(_model: Any, fields: dict[str, Any], *, actor: User) -> Study:
    """The same table with the same keys adds nothing: the study that has it is given instead."""
    actor.require(Ability.WRITE)
    Procedure.objects.select_for_update().get(pk=fields["procedure"].pk)
    return twin_of(fields) or records.create(Study, fields, actor=actor)


def twin_of(fields: dict[str, Any]) -> Study | None:
    def data(rows: list[dict[str, Any]]) -> Any:
        return [
            {key: value for key, value in row.items() if not isinstance(value, str) or key in ("group", "series")}
            for row in rows
        ]

    same = {key: fields.get(key, "") for key in ("procedure", "kind", "unit", "conditions", "matrix", "level")}
    alike = Study.objects.in_use().filter(**same) if fields["rows"] else ()
    return next(
        (own for own in alike if (own.settings, data(own.rows)) == (fields["settings"], data(fields["rows"]))), None
    )


def fields_of(document: Any) -> dict[str, Any]:
    """A study's document, as the fields of a record."""
    kind = document.get("kind") if isinstance(document, dict) else None
    with within("document"):
        if not isinstance(kind, str) or kind not in STUDIES:
            raise DocumentError.of("invalid", not_a_choice(kind, ", ".join(STUDIES)), "kind")
        study = validate(STUDIES[kind], document)
    keys = study.model_dump(exclude_defaults=True, exclude=set(_TEXT_KEYS), warnings=False)
    rows = TABLES[kind].from_keys(keys) if kind in TABLES else []
    settings = {key: value for key, value in keys.items() if not (rows and key in TABLES[kind].keys)}
    left_out = [f"{own.data}: {own.reason}" for own in study.left_out]
    about = study.about.model_dump(exclude={"dates"}) | {
        "title": study.title,
        "unit": study.unit * (kind != "recovery"),
    }
    about["notes"] = "\n".join(filter(None, (study.about.dates, study.about.notes, *left_out)))
    return {"kind": kind, "settings": settings, "rows": rows, **{key: text for key, text in about.items() if text}}


@audit.change()
def leave_out(
    study: Study, row: int, reason: str, *, actor: User, back: bool = False, seen: int | None = None
) -> Study:
    """`row` counts from 0. With `back`, a row that was left out is taken in again."""
    actor.require(Ability.WRITE)
    rows = records.lock(study).rows
    if not 0 <= row < len(rows):
        raise ValidationError({"row": _("The table has no row {row}.").format(row=row)})
    rows[row] = {key: value for key, value in rows[row].items() if key != "left_out"} | (
        {} if back else {"left_out": reason.strip()}
    )
    return records.correct(study, {"rows": rows}, reason, actor=actor, seen=seen)


def levels_of(procedure: Procedure) -> list[dict[str, Any]]:
    """The rows of a `level` study: the mean and s of each control series and series of replicates, in one unit."""
    found = [
        (own.unit, own.conditions, {"label": str(own), "x": own.summary["mean"], "u": own.summary["s"]})
        for own in procedure.studies.in_use().filter(kind__in=("replicates", "control")).defer("rows")
    ]
    for series in procedure.qc_series.in_use().filter(chart=Series.Chart.VALUES):
        values = list(Result.objects.in_use().filter(series=series).values_list("value", flat=True))
        if len(values) > 1:
            centre, s = limits_from(values, are_ranges=False)
            found.append((series.unit, "intermediate", {"label": str(series), "x": centre, "u": s}))
    if not found:
        return []
    [(commonest, _count)] = Counter((unit, conditions) for unit, conditions, _row in found).most_common(1)
    return [row | {key: float(f"{row[key]:.6g}") for key in "xu"} for *sort, row in found if tuple(sort) == commonest]
