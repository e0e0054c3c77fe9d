"""The files of an audit pack."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from django.db.models import Model
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.models import AuditEntry
from budgets.access.seals import ENTRY_FIELDS
from budgets.catalog.models import PROCEDURE_FIELDS, Certificate, Procedure
from budgets.catalog.records.models import Attachment, Record
from budgets.evidence import exports
from budgets.evidence.models import Result, Round, Series, SignalNote, Study
from budgets.register.models import Revision, Status
from budgets.tables.writing import xlsx_of
from reports.content import document_json
from reports.workbook import workbook_of

_BATCH = 500


class File(NamedTuple):
    path: str
    about: str
    content: bytes


def file_name(text: str, most: int = 60) -> str:
    """One part of a path, which every system can unpack."""
    return re.sub(r"[^\w.-]+", "_", text)[-most:].strip("._") or "_"


def _json(data: Any) -> bytes:
    return json.dumps(data, ensure_ascii=False, indent=1, default=str).encode()


class Contents:
    """What a budget rests on comes too, even from another procedure. Each record comes once."""

    def __init__(self) -> None:
        # By model: the ids of all that is packed, whose entries make the trail.
        self._packed: dict[str, set[int]] = defaultdict(set)

    def _is_new(self, row: Model) -> bool:
        ids = self._packed[row._meta.label_lower]
        is_new = row.pk not in ids
        ids.add(row.pk)
        return is_new

    def of_procedure(self, procedure: Procedure) -> Iterator[File]:
        self._is_new(procedure)
        fields = audit.snapshot(procedure, (*PROCEDURE_FIELDS, "cmc"))
        yield File(f"{self._folder(procedure)}/procedure.json", procedure.name, _json(fields))
        frozen = Revision.objects.filter(budget__procedure=procedure).exclude(status=Status.DRAFT)
        waiting: list[Any] = [*frozen, *procedure.studies.all(), *procedure.qc_series.all(), *procedure.rounds.all()]
        while waiting:
            if not self._is_new(row := waiting.pop(0)):
                continue
            if isinstance(row, Revision):
                waiting += [link.record for link in row.evidence.all()]
                yield from self._of_revision(row)
            else:
                waiting += [row.item] if isinstance(row, Certificate) else []
                yield from self._of_record(row)
        if procedure.rounds.exists():
            path = f"{self._folder(procedure)}/evidence/rounds.xlsx"
            yield File(path, _("Proficiency testing"), exports.of_rounds(procedure).xlsx())

    def _folder(self, procedure: Procedure) -> str:
        return f"{procedure.pk:03d}-{file_name(procedure.code, 40)}"

    def _of_revision(self, revision: Revision) -> Iterator[File]:
        folder, about = self._folder(revision.budget.procedure), f"{revision.title} ({revision.get_status_display()})"
        if revision.status == Status.APPROVED and not revision.reports.exists():
            text = _("This report was not yet issued when the pack was made.")
            yield File(f"{folder}/reports/report-{revision}-missing.txt", text, text.encode())
        for report in revision.reports.order_by("pk"):
            yield File(f"{folder}/reports/report-{revision}-{report.language}.pdf", about, bytes(report.pdf))
        yield File(f"{folder}/documents/budget-{revision}.json", about, document_json(revision))
        yield File(f"{folder}/documents/result-{revision}.json", about, _json(revision.full_result))
        if revision.status == Status.APPROVED:
            book = workbook_of(f"{revision} · {revision.title}", revision.document, revision.full_result)
            yield File(f"{folder}/documents/budget-{revision}.xlsx", about, book)

    def _of_record(self, record: Record) -> Iterator[File]:
        name = f"{record.ROUTE}-{record.pk}"
        is_evidence = isinstance(record, Study | Series | Round)
        stem = f"{self._folder(record.procedure)}/evidence/{name}" if is_evidence else f"certificates/{name}"  # type: ignore[attr-defined]
        fields = {own: record.serializable_value(own) for own in record.SEALED}
        if isinstance(record, Series):
            fields["limits"] = list(record.limits.values())
            fields["notes_on_signals"] = list(SignalNote.objects.filter(result__series=record).values())
            ids = list(record.results.values_list("pk", flat=True))
            self._packed[Result._meta.label_lower].update(ids)
            yield File(f"{stem}.xlsx", str(record), exports.of_series(record).xlsx())
            yield from self._attached(stem, Result._meta.label_lower, ids)
        if isinstance(record, Study) and record.rows:
            yield File(f"{stem}.xlsx", str(record), exports.of_study(record).xlsx())
        yield File(f"{stem}.json", str(record), _json(fields))
        yield from self._attached(stem, record._meta.label_lower, [record.pk])

    def _attached(self, stem: str, label: str, ids: list[int]) -> Iterator[File]:
        for subjects in _in_batches(label, ids):
            for own in Attachment.objects.filter(**subjects).iterator(1):
                yield File(f"{stem}-files/{own.pk}-{file_name(own.name)}", own.name, bytes(own.content))

    def trail(self) -> Iterator[File]:
        entries = [
            entry
            for label, ids in self._packed.items()
            for subjects in _in_batches(label, ids)
            for entry in AuditEntry.objects.filter(**subjects).select_related("actor")
        ]
        entries.sort(key=lambda entry: entry.pk)
        whole = [{"id": own.pk, **audit.snapshot(own, (*ENTRY_FIELDS, "hash"))} for own in entries]
        yield File("trail.json", _("Audit trail"), _json(whole))
        headings = ["№", _("When"), _("Who"), _("Record"), _("Event"), _("Reason"), _("What changed"), "SHA-256"]
        lines = [
            [
                *(own.pk, own.at.isoformat(timespec="seconds"), str(own.actor or _("The system")), own.subject_name),
                *(audit.action_name(own.action), own.reason, json.dumps(own.changes, ensure_ascii=False)),
                own.hash,
            ]
            for own in entries
        ]
        yield File("trail.xlsx", _("Audit trail"), xlsx_of([headings, *lines]))


def _in_batches(label: str, ids: Iterable[int]) -> Iterator[dict[str, Any]]:
    texts = [str(own) for own in ids]
    for start in range(0, len(texts), _BATCH):
        yield {"subject_type": label, "subject_id__in": texts[start : start + _BATCH]}
