"""What each REST route takes and gives, by its name and method. The schema cannot be made if one is missing."""

from dataclasses import dataclass, field, replace
from typing import Any

from budgets.access import api as accounts
from budgets.access.models import REPORT_LANGUAGES
from budgets.authoring.drafting.form import DraftingForm
from budgets.catalog import api as catalog
from budgets.catalog.records.api import AttachmentSerializer
from budgets.evidence import api as evidence
from budgets.register.api import budgets as register
from budgets.register.api import control
from budgets.statements.routine_result import MOST_RESULTS
from budgets.statements.views import CommonForm
from budgets.tables.reading import OPTIONS
from budgets.web.api.bodies import ReasonBody
from labuncert.openapi.shapes import (
    DAY,
    FILE,
    FLAG,
    MAPPING,
    TEXT,
    WHOLE,
    Schema,
    having,
    list_of,
    one_of,
    or_null,
    ref,
)
from reports.pack.views import PackBody

PDF, XLSX = "application/pdf", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class Operation:
    """A shape is a serializer or a JSON Schema. An answer may also be a list of the types of a file."""

    summary: str
    answer: Any
    body: Any = None
    statuses: tuple[int, ...] = (200,)
    example: Any = None
    query: dict[str, Schema] = field(default_factory=dict)
    # `page` of a list, or the whole `list`.
    many: str = ""
    # What it answers with 202, where that is not its usual answer.
    pending: Schema | None = None


_FLASK = {
    "format": "labuncert/1",
    "kind": "budget",
    "measurand": {"symbol": "V", "unit": "cm3"},
    "model": ["V = V_0"],
    "inputs": [
        {
            "symbol": "V_0",
            "value": 250,
            "components": [
                {"name": "Tolerance", "distribution": "rectangular", "half_width": 0.15},
                {"name": "Filling", "distribution": "normal", "u": 0.014, "type": "A"},
                {"name": "Temperature", "distribution": "rectangular", "half_width": "V_0*3*2.1e-4"},
            ],
        }
    ],
}
_RECOVERY = {"format": "labuncert/1", "kind": "recovery", "mean": 0.9, "s": 0.28, "n": 42}
_BATCH = {
    "results": [{"id": "A-17", "procedure": "ДЕМО-08", "value": 0.5, "limits": {"upper": 1}, "rule": "non_binary"}]
}
_WHY = {"reason": "Entered by mistake"}
_BUDGET, _DOCUMENT, _REVISION = ref("Budget"), ref("Document"), ref("Revision")
_IMPORTED, _ANSWERS = having(rows=WHOLE, added=WHOLE), dict.fromkeys(OPTIONS, TEXT)
_ON, _LANGUAGE = {"on": DAY}, {"language": one_of(*REPORT_LANGUAGES)}
_PROCEDURE, _LABORATORY, _USER = catalog.ProcedureSerializer, accounts.LaboratorySerializer, accounts.UserSerializer
_REPORT = Operation("The report in force", [PDF], query=_LANGUAGE, pending=having(status=TEXT))
_TABLE = [XLSX, "text/csv"]


def _making(summary: str, answer: Any, body: Any, example: Any = None) -> Operation:
    return Operation(summary, answer, body, (201,), example)


def _step(summary: str, body: Any = None, example: Any = None) -> Operation:
    return Operation(summary, _BUDGET, body, example=example)


OPERATIONS = {
    "post statements": Operation(
        "U and a decision for each routine result",
        having(results=list_of({"anyOf": [ref("Stated"), ref("NotStated")]})),
        having(_LANGUAGE, results=list_of(ref("DocAsked")) | {"maxItems": MOST_RESULTS}),
        example=_BATCH,
    ),
    "post stated-table": Operation(
        "A table of results, with U added", [XLSX], FILE, query=_ANSWERS | dict.fromkeys(CommonForm.base_fields, TEXT)
    ),
    "post evaluate": Operation("Calculate a document", ref("Calculated"), _DOCUMENT, example=_FLASK),
    "post simulations": Operation(
        "Start a long Monte Carlo run",
        ref("Simulation"),
        ref("DocBudget"),
        (202,),
        _FLASK | {"monte_carlo": {"trials": 10**7}},
    ),
    "get simulation": Operation("Its progress, and then its result", ref("Simulation")),
    "post cancel-simulation": Operation("Cancel it", ref("Simulation")),
    "get procedures": Operation("Procedures", _PROCEDURE, many="page"),
    "post procedures": _making(
        "Add a procedure", _PROCEDURE, _PROCEDURE, {"code": "M-12", "name": "Volume of a flask"}
    ),
    "get procedure": Operation("A procedure", _PROCEDURE),
    "patch procedure": Operation("Change a procedure", _PROCEDURE, _PROCEDURE, example={"review_months": 24}),
    "put procedure": Operation("Change a procedure", _PROCEDURE, _PROCEDURE),
    "post cmc": Operation(
        "Set its CMC", _PROCEDURE, catalog.CapabilityBody, example={"cmc": {"expanded": 0.05}, "reason": "New scope"}
    ),
    "get scope": Operation("What each procedure claims", ref("Claims"), many="page", query=_ON),
    "get in-force": Operation("The revisions in force", ref("RevisionSummary"), many="page", query=_ON),
    "get flags": Operation("Open review flags", ref("Flag"), many="page"),
    "post accept-flag": Operation("Accept a flag", ref("Flag"), ReasonBody, example={"reason": "U is unchanged"}),
    "get templates": Operation("Templates to start from", having(key=TEXT, source=TEXT, document=MAPPING), many="list"),
    "get budgets": Operation("Budgets", _BUDGET, many="page"),
    "post budgets": _making(
        "Start a budget",
        _BUDGET,
        having(procedure=WHOLE, document=ref("DocBudget")),
        {"procedure": 1, "document": _FLASK},
    ),
    "post upload-budget": _making("Start a budget from a document or a PDF report", _BUDGET, FILE),
    "get draft-budget": Operation("What a budget could be drafted from", having(approaches=MAPPING)),
    "post draft-budget": _making(
        "Draft a budget from evidence", _BUDGET, having({name: {} for name in DraftingForm.base_fields})
    ),
    "get budget": Operation("A budget's latest revision", _BUDGET),
    "patch budget": _step("Replace the draft", having(document=ref("DocBudget")), {"document": _FLASK}),
    "post submit": _step("Submit the draft"),
    "post approve": _step("Approve", register.ApprovalBody),
    "post return": _step("Return for rework", register.ReturnBody, {"comment": "Add the temperature"}),
    "post revise": _step("Open a new draft"),
    "post recall": _step("Take back a submission"),
    "post retry": _step("Run a stopped job again"),
    "post cancel": _step("Cancel its Monte Carlo job"),
    "post use-monte-carlo": _step("Take the interval from Monte Carlo"),
    "post withdraw": _step("Withdraw the revision in force", ReasonBody, {"reason": "The procedure is out of use"}),
    "post take-cmc": _step("Take the procedure's CMC from this budget", ReasonBody),
    "get revisions": Operation("Its revisions", ref("RevisionSummary"), many="list"),
    "get revision": Operation("A revision", _REVISION),
    "post comment": _making(
        "Comment on an input", _REVISION, control.CommentBody, {"symbol": "V_0", "text": "Class A?"}
    ),
    "post copy": _making("Copy it to start another budget", _BUDGET, control.CopyBody, {"procedure": 1}),
    "get report": _REPORT,
    "get revision-report": replace(_REPORT, summary="The report of an approved revision"),
    "get draft-report": Operation("The report of a revision that is not approved", [PDF], query=_LANGUAGE),
    "get workbook": Operation("The workbook", [XLSX]),
    "get register-file": Operation("The register, as pdf or xlsx", [PDF, XLSX], query=_ON),
    "post check-report": Operation("Check a PDF", ref("Checked"), FILE),
    "post packs": Operation("Ask for an audit pack", ref("Pack"), PackBody, (202,), {"procedures": [1]}),
    "get pack": Operation("Its progress", ref("Pack")),
    "get pack-file": Operation("The pack", ["application/zip"]),
    "get validation": Operation("Validate this installation", ref("Validation")),
    "get validation-pdf": Operation("The validation report", [PDF]),
    "get attachment": Operation("An attached file", ["application/octet-stream"]),
    "post table": Operation("Read a table as a study's document", MAPPING, FILE, query=_ANSWERS),
    "post leave-out": Operation("Leave out a row", evidence.StudySerializer, evidence.LeaveOutBody),
    "post qc-limits": Operation(
        "Set control limits",
        evidence.SeriesSerializer,
        evidence.LimitsBody,
        example={"centre": 3000, "sigma": 110, **_WHY},
    ),
    "post qc-bulk": _making(
        "Add QC results, and learn which signals fired",
        having(results=list_of(ref("Judged"))),
        evidence.BulkResults,
        {"results": [{"series": 1, "value": 3020}, {"series": 1, "value": 3480, "operator": "Analyst"}]},
    ),
    "post note-signal": Operation("Comment on a signal", evidence.ResultSerializer, evidence.NoteSerializer),
    "post import-qc": Operation("Import QC results", _IMPORTED, FILE, query=_ANSWERS),
    "post import-rounds": Operation("Import rounds", _IMPORTED, FILE, query=_ANSWERS),
    "get rounds": Operation(
        "Its rounds as one study", having(rounds=list_of(WHOLE), result=or_null(ref("Calculated")))
    ),
    **{f"get export-{name}": Operation("Its table, as xlsx or csv", _TABLE) for name in ("study", "qc", "rounds")},
    "get laboratory": Operation("The laboratory", _LABORATORY),
    "patch laboratory": Operation("Change it", _LABORATORY, _LABORATORY, example={"report_languages": ["ru", "kk"]}),
    "post logo": Operation("Set its logo", _LABORATORY, FILE),
    "delete logo": Operation("Remove its logo", _LABORATORY),
    "get me": Operation("Whose token this is", _USER),
    "get users": Operation("Users", _USER, many="page"),
    "post users": _making(
        "Add a user or a service account",
        _USER,
        accounts.NewUserBody,
        {"username": "lims", "full_name": "LIMS", "role": "auditor", "is_service": True},
    ),
    "get user": Operation("A user", _USER),
    "patch user": Operation("Change a user", _USER, _USER),
    "post password": Operation("Set a password", _USER, accounts.PasswordBody),
    "get tokens": Operation("A user's tokens", ref("Token"), many="list"),
    "post tokens": _making("Issue a token", ref("Token"), accounts.TokenBody, {"name": "LIMS", "read_only": True}),
    "post revoke-token": Operation("Revoke a token", having(revoked=FLAG)),
    "get audit": Operation("The audit trail", accounts.EntrySerializer, many="page"),
}
_RECORDS: dict[str, tuple[Any, dict[str, Any]]] = {
    "item": (catalog.ItemSerializer, {"name": "Balance", "identifier": "B-1"}),
    "certificate": (
        catalog.CertificateSerializer,
        {
            "item": 1,
            "number": "17",
            "issuer": "A laboratory",
            "issued_on": "2026-01-15",
            "entries": [{"expanded": 0.2, "k": 2}],
        },
    ),
    "study": (evidence.StudySerializer, {"procedure": 1, "document": _RECOVERY}),
    "qc": (evidence.SeriesSerializer, {"procedure": 1, "material": "Control sample", "unit": "mg/kg"}),
    "qc-result": (evidence.ResultSerializer, {"series": 1, "value": 3020}),
    "round": (
        evidence.RoundSerializer,
        {"procedure": 1, "date": "2026-03-02", "result": 5.1, "assigned": 5, "u_assigned": 0.05},
    ),
}
for name, (shape, example) in _RECORDS.items():
    OPERATIONS |= {
        f"get {name}-list": Operation("List them", shape, many="page"),
        f"post {name}-list": Operation("Add one", shape, shape, (200, 201), example),
        f"get {name}": Operation("Read one", shape),
        f"patch {name}": Operation("Correct one, with a reason", shape, (shape, ReasonBody)),
        f"post retire-{name}": Operation("Retire one", shape, ReasonBody, example=_WHY),
        f"get attach-{name}": Operation("Its attachments", AttachmentSerializer, many="list"),
        f"post attach-{name}": Operation("Attach a file", AttachmentSerializer, FILE, (201,), query={"name": TEXT}),
    }
