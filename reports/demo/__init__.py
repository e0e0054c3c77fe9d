"""A made-up laboratory with published examples, entered through the same services as real work."""

import secrets
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.db import transaction
from django.utils.translation import gettext as _

from budgets.access import services as access
from budgets.access.models import Laboratory, User
from budgets.access.roles import Role
from budgets.catalog.models import Procedure
from budgets.catalog.services import create_procedure
from budgets.display.terminal import table
from budgets.engine import read_document
from budgets.register import jobs, services
from budgets.register.models import Budget, Job

Accounts = dict[str, dict[str, str]]
FOLDER = Path(__file__).parent


def read(name: str) -> Any:
    return read_document((FOLDER / name).read_bytes(), name)


def set_up_demo() -> Accounts:
    """Leaves the records of an earlier run as they are, and gives each account a new password and token."""
    plan = read("laboratory.yaml")
    with transaction.atomic():
        is_new = not Laboratory.current().is_demo
        has_work = Laboratory.objects.exists() or Procedure.objects.exists()
        if User.objects.filter(is_demo=False).exists() or (is_new and has_work):
            raise CommandError(_("This register holds real work. Use ./run demo, which keeps the demonstration apart."))
        if is_new:
            access.change_laboratory({**plan["laboratory"], "is_demo": True}, actor=None)
        accounts = {role: _account(role, name) for role, name in plan["accounts"].items()}
        for example in plan["examples"] if is_new else ():
            _enter(example, accounts["manager"]["password"])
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
    return {"username": role, "password": password, "token": access.issue_token(user, actor=None)}


def _enter(example: dict[str, Any], manager_password: str) -> None:
    analyst, manager = (User.objects.get(username=role) for role in (Role.ANALYST, Role.MANAGER))
    procedure = create_procedure(example["procedure"], actor=analyst)
    budget = services.create_budget(procedure, read(f"budgets/{example['budget']}"), actor=analyst)
    if example["status"] != "draft":
        services.submit(budget, actor=analyst)
        _finish_jobs(budget)
    if example["status"] == "approved":
        services.approve(budget, manager_password, actor=manager)
        _finish_jobs(budget)


def _finish_jobs(budget: Budget) -> None:
    """Here and now, so that the demonstration is whole before any worker runs."""
    for job in Job.objects.filter(revision__budget=budget, state=Job.State.QUEUED):
        jobs.run(job.pk)
