"""The files of an audit pack."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.db.models import Model
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access.models import AuditEntry
from budgets.access.seals import ENTRY_FIELDS
from budgets.catalog.models import PROCEDURE_FIELDS, Certificate, Procedure
from budgets.catalog.records.models import Attachment, Record
from budgets.engine.json_data import Json
from budgets.engine.results.budget import BudgetResult
from budgets.evidence import exports
from budgets.evidence.models import Result, Round, Series, SignalNote, Study
from budgets.register.models import Revision, Status
from budgets.tables.writing import Writable, xlsx_of
from budgets.web.refusals import WrongStateError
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


def _json(data: Json | BudgetResult) -> bytes:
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
        evidence: list[Record] = [*procedure.studies.all(), *procedure.qc_series.all(), *procedure.rounds.all()]
        waiting: list[Revision | Record] = [*frozen, *evidence]
        while waiting:
            row = waiting.pop(0)
            if not self._is_new(row):
                continue
            if isinstance(row, Revision):
                waiting += [link.record for link in row.evidence.all()]
                yield from self._of_revision(row)
            else:
                if isinstance(row, Certificate):
                    waiting.append(row.item)
                yield from self._of_record(row)
        if procedure.rounds.exists():
            path = f"{self._folder(procedure)}/evidence/rounds.xlsx"
            yield File(path, _("Proficiency testing"), exports.of_rounds(procedure).xlsx())

    def _folder(self, procedure: Procedure) -> str:
        return f"{procedure.pk:03d}-{file_name(procedure.code, 40)}"

    def _of_revision(self, revision: Revision) -> Iterator[File]:
        folder = self._folder(revision.budget.procedure)
        about = f"{revision.title} ({revision.get_status_display()})"
        if revision.status == Status.APPROVED and not revision.reports.exists():
            text = _("This report was not yet issued when the pack was made.")
            yield File(f"{folder}/reports/report-{revision}-missing.txt", text, text.encode())
        for report in revision.reports.order_by("pk"):
            yield File(f"{folder}/reports/report-{revision}-{report.language}.pdf", about, bytes(report.pdf))
        yield File(f"{folder}/documents/budget-{revision}.json", about, document_json(revision))
        yield File(f"{folder}/documents/result-{revision}.json", about, _json(revision.full_result))
        if revision.status == Status.APPROVED:
            yield self._workbook(revision, f"{folder}/documents/budget-{revision}", about)

    def _workbook(self, revision: Revision, stem: str, about: str) -> File:
        try:
            book = workbook_of(f"{revision} · {revision.title}", revision.document, revision.full_result)
        except WrongStateError as refusal:
            return File(f"{stem}-workbook-missing.txt", str(refusal), str(refusal).encode())
        return File(f"{stem}.xlsx", about, book)

    def _of_record(self, record: Record) -> Iterator[File]:
        name = f"{record.ROUTE}-{record.pk}"
        if isinstance(record, Study | Series | Round):
            stem = f"{self._folder(record.procedure)}/evidence/{name}"
        else:
            stem = f"certificates/{name}"
        fields = {field: record.serializable_value(field) for field in record.SEALED}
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
        for batch in _in_batches(ids):
            for attachment in Attachment.objects.filter(subject_type=label, subject_id__in=batch).iterator(1):
                path = f"{stem}-files/{attachment.pk}-{file_name(attachment.name)}"
                yield File(path, attachment.name, bytes(attachment.content))

    def trail(self) -> Iterator[File]:
        entries = [
            entry
            for label, ids in self._packed.items()
            for batch in _in_batches(ids)
            for entry in AuditEntry.objects.filter(subject_type=label, subject_id__in=batch).select_related("actor")
        ]
        entries.sort(key=lambda entry: entry.pk)
        snapshots = [{"id": entry.pk, **audit.snapshot(entry, (*ENTRY_FIELDS, "hash"))} for entry in entries]
        yield File("trail.json", _("Audit trail"), _json(snapshots))
        headings = ["№", _("When"), _("Who"), _("Record"), _("Event"), _("Reason"), _("What changed"), "SHA-256"]
        yield File("trail.xlsx", _("Audit trail"), xlsx_of([headings, *map(_trail_cells, entries)]))


def _trail_cells(entry: AuditEntry) -> list[Writable]:
    return [
        entry.pk,
        entry.at.isoformat(timespec="seconds"),
        str(entry.actor or _("The system")),
        entry.subject_name,
        audit.action_name(entry.action),
        entry.reason,
        json.dumps(entry.changes, ensure_ascii=False),
        entry.hash,
    ]


def _in_batches(ids: Iterable[int]) -> Iterator[list[str]]:
    """As text, which is how an entry or an attachment names its subject."""
    texts = [str(pk) for pk in ids]
    for start in range(0, len(texts), _BATCH):
        yield texts[start : start + _BATCH]
