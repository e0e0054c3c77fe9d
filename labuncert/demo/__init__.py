"""A made-up laboratory with published examples, entered through the same services as real work."""

import secrets
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from budgets.access import audit
from budgets.access import services as access
from budgets.access.models import Laboratory, User
from budgets.access.roles import Role
from budgets.access.tokens import issue_token
from budgets.authoring.drafting.available_evidence import AvailableEvidence
from budgets.authoring.drafting.document import drafted
from budgets.authoring.drafting.form import DraftingForm
from budgets.catalog.models import Procedure
from budgets.catalog.services import create_procedure
from budgets.display.terminal import table
from budgets.engine import read_document
from budgets.evidence.models import Study
from budgets.evidence.services.studies import add_study, fields_of
from budgets.register import services
from budgets.register.jobs import lifecycle
from budgets.register.models import Budget, Job
from labuncert.demo.made_up_year import add_expiring_certificate, add_made_up_year, add_missed_round

Accounts = dict[str, dict[str, str]]
FOLDER = Path(__file__).parent


def read(name: str) -> Any:
    return read_document((FOLDER / name).read_bytes(), name)


def set_up_demo(has_worker: bool = False) -> Accounts:
    """Leaves the records of an earlier run as they are, and gives each account a new password and token.

    The reports take most of the time, so they are left to a worker if one is about to start.
    """
    plan = read("laboratory.yaml")
    with audit.change():
        is_new = not Laboratory.current().is_demo
        has_work = Laboratory.objects.exists() or Procedure.objects.exists()
        if User.objects.filter(is_demo=False).exists() or (is_new and has_work):
            raise CommandError(
                _("This register holds real work. Use the command `demo` without `manage`, which keeps it apart.")
            )
        if is_new:
            access.change_laboratory({**plan["laboratory"], "is_demo": True}, actor=None)
        accounts = {role: _account(role, name) for role, name in plan["accounts"].items()}
        for example in plan["examples"] if is_new else ():
            _enter(example, accounts["manager"]["password"])
        if is_new:
            add_missed_round(
                Procedure.objects.get(code=plan["misses_a_round"]), User.objects.get(username=Role.ANALYST)
            )
    for job in () if has_worker else Job.objects.filter(state=Job.State.QUEUED).order_by("queued_at"):
        lifecycle.run(job.pk)
    return accounts


def describe_accounts(accounts: Accounts) -> list[str]:
    rows = [[str(Role(role).label), own["username"], own["password"]] for role, own in accounts.items()]
    return ["", *table([[_("Role"), _("User name"), _("Password")], *rows], left=3), ""]


def _account(role: str, full_name: str) -> dict[str, str]:
    password = "-".join(secrets.token_hex(2) for _group in range(4))
    if user := User.objects.filter(username=role).first():
        access.set_password(user, password, actor=None)
    else:
        user = access.add_user(User(username=role, full_name=full_name, role=role, is_demo=True), password, actor=None)
    return {"username": role, "password": password, "token": issue_token(user, actor=None)}


def _enter(example: dict[str, Any], manager_password: str) -> None:
    analyst, manager = (User.objects.get(username=role) for role in (Role.ANALYST, Role.MANAGER))
    procedure = create_procedure(example["procedure"], actor=analyst)
    studies = [
        add_study(Study, {"procedure": procedure, **fields_of(own)}, actor=analyst)
        for own in example.get("studies", ())
    ]
    if example.get("made_up_year"):
        add_made_up_year(procedure, analyst)
    document = (
        _drafted(procedure, **example["drafting"]) if "drafting" in example else _linked(example["budget"], studies)
    )
    budget = services.create_budget(procedure, document, actor=analyst)
    if example["status"] != "draft":
        services.submit(budget, actor=analyst)
        lifecycle.run(Job.objects.get(revision__budget=budget).pk)
    if example["status"] == "approved":
        services.approve(budget, manager_password, actor=manager)


def _drafted(procedure: Procedure, approach: str, **answers: Any) -> Any:
    stock = AvailableEvidence(procedure)
    (form := DraftingForm(stock, stock.approaches()[approach].choices | answers, is_final=True)).full_clean()
    return drafted(form)


def _linked(name: str, studies: list[Study]) -> Any:
    """The budget in the file, with links to this register in place of its studies and of the names of records."""
    document, ids = read(f"budgets/{name}"), {study.kind: study.pk for study in studies}
    for component in (own for item in document["inputs"] for own in item.get("components", ()) if "study" in own):
        component["evidence"] = {"kind": "study", "id": ids[component.pop("study")["kind"]]}
    for item in document["inputs"]:
        if code := item.get("from_budget"):
            item["from_budget"] = {"id": Budget.objects.get(procedure__code=code).pk}
        for component in (own for own in item.get("components", ()) if own.get("evidence") == "expiring certificate"):
            component["evidence"] = {
                "kind": "certificate",
                "id": add_expiring_certificate(User.objects.get(username=Role.ANALYST)).pk,
            }
    return document
