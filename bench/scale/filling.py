"""Filling a register with made-up records. It runs in a process that has Django set up on that register."""

import datetime
import random
import secrets
import time
import uuid
from functools import cache

from django.db import connection
from django.db.models import ForeignKey, Model
from django.utils import timezone

from budgets.access import audit
from budgets.access.models import AuditEntry, Seal, User
from budgets.catalog.models import Procedure
from budgets.catalog.records import services as records
from budgets.catalog.services import create_procedure
from budgets.engine import read_document
from budgets.engine.document.validation import parse_budget
from budgets.engine.json_data import JsonDict
from budgets.evidence.models import Series
from budgets.evidence.services import qc
from budgets.register import services
from budgets.register.jobs import lifecycle
from budgets.register.models import Budget, Decision, Job, Names, Revision, Simulation
from budgets.tables.rows import Row
from labuncert.environment import ROOT
from reports.models import IssuedReport

REVISIONS, RESULTS = 5, 500
LAST_STATUSES = ("approved", "approved", "submitted", "draft")
LEVEL, SIGMA = 0.102, 0.00008
# Each after those that it points to, with its way to the procedure.
_COPIED: dict[type[Model], str] = {
    Procedure: "pk",
    Budget: "procedure",
    Revision: "budget__procedure",
    **dict.fromkeys(
        (Revision.authors.through, Names, Simulation, Decision, Job, IssuedReport), "revision__budget__procedure"
    ),
}


@cache
def document() -> JsonDict:
    titration = read_document((ROOT / "labuncert/demo/budgets/quam-a2.yaml").read_bytes())
    return {**titration, "scope": {"range": [0.05, 0.2], "apply": "relative"}}


def _run_jobs() -> None:
    for job in Job.objects.filter(state=Job.State.QUEUED):
        lifecycle.run(job.pk)


def _lived_through(number: int, last_status: str, manager: User, password: str) -> Procedure:
    analyst = User.objects.get(username="analyst")
    procedure = create_procedure({"code": _code(number), "name": "Made-up titration"}, actor=analyst)
    budget = services.create_budget(procedure, document(), actor=analyst)
    for status in [*["approved"] * (REVISIONS - 1), last_status]:
        if budget.in_force:
            services.revise(budget, actor=analyst)
        if status != "draft":
            services.submit(budget, actor=analyst)
            _run_jobs()
        if status == "approved":
            services.approve(budget, password, actor=manager)
            _run_jobs()
    return procedure


def _code(number: int) -> str:
    return f"M-{number:04d}"


class _Original:
    """A procedure with all its rows and entries, to be stored again under new ids and new seals."""

    def __init__(self, procedure: Procedure) -> None:
        self.rows = {
            model: list(model._default_manager.filter(**{way: procedure.pk}).values()) for model, way in _COPIED.items()
        }
        ours = {(model._meta.label_lower, str(row["id"])) for model, rows in self.rows.items() for row in rows}
        self.entries = [
            (entry, list(Seal.objects.filter(entry=entry).values_list("subject_type", "subject_id")))
            for entry in AuditEntry.objects.select_related("actor").order_by("pk")
            if (entry.subject_type, entry.subject_id) in ours
        ]

    @audit.change()
    def copy(self, number: int) -> None:
        # By the label of the model and the id of the original.
        copies: dict[tuple[str, str], Model] = {}
        for model, rows in self.rows.items():
            ties = {
                field.attname: field.related_model._meta.label_lower
                for field in model._meta.fields
                if isinstance(field, ForeignKey) and field.related_model in _COPIED
            }
            batch = []
            for row in rows:
                changes = {name: copies[label, str(row[name])].pk for name, label in ties.items()}
                changes["id"] = uuid.uuid4() if model is Job else None
                if model is Procedure:
                    changes["code"] = _code(number)
                elif model is IssuedReport:
                    changes["key"] = secrets.token_hex()[:22]
                copy = model(**row | changes)
                copies[model._meta.label_lower, str(row["id"])] = copy
                batch.append(copy)
            model._base_manager.bulk_create(batch)
        for entry, sealed in self.entries:
            subject = copies[entry.subject_type, entry.subject_id]
            sealed_copies = [copies[label, str(pk)] for label, pk in sealed]
            also = [copy for copy in sealed_copies if copy is not subject]
            audit.record(entry.actor, audit.Action[entry.action.upper()], subject, also=also)


def add_procedures(count: int, password: str) -> None:
    """Four go through every step, with Monte Carlo and PDFs. The rest are copies of those."""
    manager = User.objects.get(username="manager")
    originals = [
        _Original(_lived_through(number, status, manager, password)) for number, status in enumerate(LAST_STATUSES)
    ]
    for number in range(len(originals), count):
        originals[number % len(originals)].copy(number)
        # The server's own sampling comes once a minute, which is too seldom for tables that grow so fast.
        if number.bit_count() == 1:
            analyse()
    analyse()


def import_results(first: int, count: int) -> float:
    """A series of daily results for each of these procedures. Gives the seconds that the imports took.

    One series in four scatters more than its budget allows, which raises a flag.
    """
    analyst = User.objects.get(username="analyst")
    today = timezone.localdate()
    unit = parse_budget(document()).measurand.unit
    seconds = 0.0
    for number in range(first, first + count):
        fields = {"procedure": Procedure.objects.get(code=_code(number)), "material": "Made-up control"}
        series = records.create(Series, {**fields, "unit": unit}, actor=analyst)
        draws = random.Random(number)  # noqa: S311 made-up results
        sigma = SIGMA * (1 if number % 4 else 3)
        qc.set_limits(series, centre=LEVEL, sigma=sigma, actor=analyst)
        days = (today - datetime.timedelta(days=ago) for ago in reversed(range(RESULTS)))
        rows: list[Row] = [{"date": str(day), "value": round(draws.gauss(LEVEL, sigma), 6)} for day in days]
        begun = time.perf_counter()
        qc.import_results(series, rows, actor=analyst)
        seconds += time.perf_counter() - begun
    return seconds


def analyse(vacuum: bool = False) -> None:
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE" if vacuum else "ANALYZE")
