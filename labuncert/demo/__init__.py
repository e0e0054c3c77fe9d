"""A made-up laboratory with published examples, entered through the same services as real work."""

import secrets
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _
from typing_extensions import TypedDict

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
from budgets.engine.json_data import JsonDict
from budgets.evidence.models import Study
from budgets.evidence.services.studies import add_study, fields_of
from budgets.register import services
from budgets.register.jobs import lifecycle
from budgets.register.models import Budget, Job
from labuncert.demo.made_up_year import add_expiring_certificate, add_made_up_year, add_missed_round
from labuncert.demo.plan import DemoExample, DemoPlan

FOLDER = Path(__file__).parent


class DemoAccount(TypedDict):
    """What signs a user of the demonstration in."""

    username: str
    password: str
    token: str


# By role.
Accounts = dict[str, DemoAccount]


def read(name: str) -> Any:
    return read_document((FOLDER / name).read_bytes(), name)


def set_up_demo(has_worker: bool = False) -> Accounts:
    """Leaves the records of an earlier run as they are, and gives each account a new password and token.

    The reports take most of the time, so they are left to a worker if one is about to start.
    """
    plan: DemoPlan = read("laboratory.yaml")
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
        if is_new:
            for example in plan["examples"]:
                _enter(example, accounts["manager"]["password"])
            add_missed_round(
                Procedure.objects.get(code=plan["misses_a_round"]), User.objects.get(username=Role.ANALYST)
            )
    if not has_worker:
        for job in Job.objects.filter(state=Job.State.QUEUED).order_by("queued_at"):
            lifecycle.run(job.pk)
    return accounts


def describe_accounts(accounts: Accounts) -> list[str]:
    rows = [[str(Role(role).label), account["username"], account["password"]] for role, account in accounts.items()]
    return ["", *table([[_("Role"), _("User name"), _("Password")], *rows], left=3), ""]


def _account(role: str, full_name: str) -> DemoAccount:
    password = "-".join(secrets.token_hex(2) for _group in range(4))
    if user := User.objects.filter(username=role).first():
        access.set_password(user, password, actor=None)
    else:
        user = access.add_user(User(username=role, full_name=full_name, role=role, is_demo=True), password, actor=None)
    return {"username": role, "password": password, "token": issue_token(user, actor=None)}


def _enter(example: DemoExample, manager_password: str) -> None:
    analyst, manager = (User.objects.get(username=role) for role in (Role.ANALYST, Role.MANAGER))
    procedure = create_procedure(example["procedure"], actor=analyst)
    studies = [
        add_study(Study, {"procedure": procedure, **fields_of(study)}, actor=analyst)
        for study in example.get("studies", ())
    ]
    if example.get("made_up_year"):
        add_made_up_year(procedure, analyst)
    document = (
        _drafted(procedure, example["drafting"]) if "drafting" in example else _linked(example["budget"], studies)
    )
    budget = services.create_budget(procedure, document, actor=analyst)
    if example["status"] != "draft":
        services.submit(budget, actor=analyst)
        lifecycle.run(Job.objects.get(revision__budget=budget).pk)
    if example["status"] == "approved":
        services.approve(budget, manager_password, actor=manager)


def _drafted(procedure: Procedure, drafting: JsonDict) -> JsonDict:
    evidence = AvailableEvidence(procedure)
    answers = dict(drafting)
    approach = evidence.approaches()[str(answers.pop("approach"))]
    form = DraftingForm(evidence, approach.choices | answers, is_final=True)
    form.full_clean()
    return drafted(form)


def _linked(name: str, studies: list[Study]) -> JsonDict:
    """The budget in the file, with links to this register in place of its studies and of the names of records."""
    document = read(f"budgets/{name}")
    ids = {study.kind: study.pk for study in studies}
    for item in document["inputs"]:
        if code := item.get("from_budget"):
            item["from_budget"] = {"id": Budget.objects.get(procedure__code=code).pk}
        for component in item.get("components", ()):
            if "study" in component:
                kind = component.pop("study")["kind"]
                component["evidence"] = {"kind": "study", "id": ids[kind]}
            elif component.get("evidence") == "expiring certificate":
                certificate = add_expiring_certificate(User.objects.get(username=Role.ANALYST))
                component["evidence"] = {"kind": "certificate", "id": certificate.pk}
    return document
