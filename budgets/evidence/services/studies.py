"""Changes to studies."""

from collections import defaultdict
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.models import User
from budgets.access.roles import Ability
from budgets.catalog.models import Procedure
from budgets.catalog.records import services as records
from budgets.display.studies.registry import TABLES
from budgets.engine import DocumentError
from budgets.engine.document.fields import not_a_choice
from budgets.engine.document.validation import validate
from budgets.engine.errors import within
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.studies.kinds import control, replicates
from budgets.engine.studies.registry import STUDIES
from budgets.engine.studies.statistics import mean, standard_deviation
from budgets.evidence.models import Result, Series, Study
from budgets.tables.rows import Row

_TEXT_KEYS = ("format", "kind", "title", "unit", "about", "left_out")


@audit.change()
def add_study(_model: type[Study], fields: dict[str, Any], *, actor: User) -> Study:
    """The same table with the same keys adds nothing: the study that has it is given instead."""
    actor.require(Ability.WRITE)
    Procedure.objects.select_for_update().get(pk=fields["procedure"].pk)
    return twin_of(fields) or records.create(Study, fields, actor=actor)


def twin_of(fields: dict[str, Any]) -> Study | None:
    """The study in use that has the same data and keys as these fields, whatever its remarks."""
    if not fields["rows"]:
        return None
    grouped_by = TABLES[fields["kind"]].grouped_by

    def without_remarks(rows: list[Row]) -> list[Row]:
        return [
            {key: value for key, value in row.items() if not isinstance(value, str) or key == grouped_by}
            for row in rows
        ]

    same = {key: fields.get(key, "") for key in ("procedure", "kind", "unit", "conditions", "matrix", "level")}
    data = without_remarks(fields["rows"])
    for study in Study.objects.in_use().filter(**same):
        if study.settings == fields["settings"] and without_remarks(study.rows) == data:
            return study
    return None


def fields_of(document: Json) -> JsonDict:
    """A study's document, as the fields of a record."""
    kind = document.get("kind") if isinstance(document, dict) else None
    with within("document"):
        if not isinstance(kind, str) or kind not in STUDIES:
            raise DocumentError.of("invalid", not_a_choice(kind, ", ".join(STUDIES)), "kind")
        study = validate(STUDIES[kind], document)
    keys = study.model_dump(exclude_defaults=True, exclude=set(_TEXT_KEYS), warnings=False)
    rows = TABLES[kind].from_study(study) if kind in TABLES else []
    settings = {key: value for key, value in keys.items() if not (rows and key in TABLES[kind].keys)}
    left_out = [f"{item.data}: {item.reason}" for item in study.left_out]
    about = study.about.model_dump(exclude={"dates"}) | {
        "title": study.title,
        "unit": "" if study.IS_FRACTION else study.unit,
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
    rows[row] = {key: value for key, value in rows[row].items() if key != "left_out"}
    if not back:
        rows[row]["left_out"] = reason.strip()
    return records.correct(study, {"rows": rows}, reason, actor=actor, seen=seen)


def levels_of(procedure: Procedure) -> list[Row]:
    """The rows of a `level` study: the mean and s of each control series and series of replicates.

    They are those of the commonest unit and conditions.
    """
    levels: dict[tuple[str, str], list[Row]] = defaultdict(list)
    studies = procedure.studies.in_use().filter(kind__in=(replicates.KIND.name, control.KIND.name))
    for study in studies.defer("rows"):
        levels[study.unit, study.conditions].append(_level(str(study), study.summary["mean"], study.summary["s"]))
    for series in procedure.qc_series.in_use().filter(chart=Series.Chart.VALUES):
        values = list(Result.objects.in_use().filter(series=series).values_list("value", flat=True))
        if len(values) > 1:
            levels[series.unit, series.conditions].append(_level(str(series), mean(values), standard_deviation(values)))
    return max(levels.values(), key=len, default=[])


def _level(label: str, x: float, u: float) -> Row:
    return {"label": label, "x": float(f"{x:.6g}"), "u": float(f"{u:.6g}")}
