"""Filling in a component from the record that it points at."""

import datetime
import hashlib
from typing import Any

from budgets.catalog.models import Certificate
from budgets.engine import DocumentError
from budgets.engine.document.evidence import Link
from budgets.engine.document.validation import validate
from budgets.engine.json_data import JsonDict
from budgets.engine.messages import Message as _
from budgets.engine.studies.kinds import calibration
from budgets.engine.studies.registry import STUDIES
from budgets.evidence.models import Round, Series, Study
from budgets.evidence.models.proficiency import document_of
from budgets.evidence.models.studies import span
from budgets.register.models import EvidenceRecord, LinkedRecord

_MODELS: dict[str, type[EvidenceRecord]] = {"study": Study, "qc": Series, "rounds": Round, "certificate": Certificate}
# How a use may differ from its record. The data themselves come from the record alone.
_REPLACEABLE = ("at", "signals", "relative", "mean_of", "part", "scale", "estimate")
_WORKING_POINTS = ("at", "signals", "standard_additions")


def fill_component(component: dict[str, Any], used: list[LinkedRecord]) -> None:
    carried = {key: component.pop(key) for key in ("study", "certificate") if component.get(key) is not None}
    link = validate(Link, component["evidence"])
    ids = set(link.ids if link.kind == "rounds" else [link.id])
    records: list[EvidenceRecord] = list(_MODELS[link.kind].objects.filter(pk__in=ids))
    stamp = hashlib.sha256(b"".join(sorted(record.uid.bytes for record in records))).hexdigest()[:16]
    if link.stamp and link.stamp != stamp and carried:
        # It comes from another register, where this number means another record: its data stay, and its link goes.
        source = " ".join(filter(None, (link.label, str(component.get("source") or ""))))
        component |= {**carried, "source": source}
        del component["evidence"]
        return
    place = "ids" if link.kind == "rounds" else "id"
    if len(records) < len(ids) or (link.stamp and link.stamp != stamp):
        raise DocumentError.of("invalid", _("This register has no such record."), place)
    used += records
    if retired := next((record for record in records if record.retired_at), None):
        raise DocumentError.of("invalid", _("“{name}” is retired. Choose other evidence.", name=str(retired)), place)
    if unknown := [key for key in link.set if key not in _REPLACEABLE]:
        raise DocumentError.of(
            "invalid", _("“{key}” is not a known key. Check its spelling.", key=unknown[0][:40]), "set"
        )
    key, data, label = _data_of(link, records)
    if key == "study":
        data = _as_used(data, link.set)
        if unfit := [name for name in link.set if name not in STUDIES[str(data["kind"])].model_fields]:
            message = _("This kind of study does not use this. Leave it empty.")
            raise DocumentError.of("invalid", message, f"set.{unfit[0]}")
    component[key] = data | link.set
    version = {} if link.kind == "rounds" else {"version": records[0].version}
    component["evidence"] |= {"label": label, "stamp": stamp, **version}
    component["evidence"].pop("has_expired", None)
    if getattr(records[0], "has_expired", False):
        component["evidence"]["has_expired"] = True


def _as_used(study: JsonDict, replaced: JsonDict) -> JsonDict:
    """A calibration is used at the working point that the link gives, or its own, or else the input's value."""
    dropped = ["format"]
    if replaced.keys() & _WORKING_POINTS:
        dropped += _WORKING_POINTS
    study = {key: value for key, value in study.items() if key not in dropped}
    has_no_point = study["kind"] == calibration.KIND.name and not (study | replaced).keys() & _WORKING_POINTS
    return study | {"at_value": True} if has_no_point else study


def _day(text: str, key: str) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(text) if text else None
    except ValueError:
        raise DocumentError.of("invalid", _("Write the date as 2026-03-31."), key) from None


def _data_of(link: Link, records: list[EvidenceRecord]) -> tuple[str, dict[str, Any], str]:
    """The component's key, its content, and the record's name, which is in no language."""
    record = records[0]
    if isinstance(record, Certificate):
        label = f"{record}, {record.issuer}, {span(record.issued_on, record.valid_until)}"
        return "certificate", record.document, label
    if isinstance(record, Study):
        return "study", record.document, ", ".join(filter(None, (f"№ {record.pk}", record.title)))
    if isinstance(record, Series):
        study = record.document(_day(link.since, "since"), _day(link.until, "until"))
        if len(study.get("values") or study.get("pairs") or ()) < 2:
            raise DocumentError.of("invalid", _("The series has fewer than two results in this period."), "id")
    else:
        rounds = [record for record in records if isinstance(record, Round)]
        study = document_of(rounds, link.set.get("scale"))
    return "study", study, ", ".join(filter(None, (study.get("title"), study["about"]["dates"])))
