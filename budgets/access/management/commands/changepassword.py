from typing import Any

from django.contrib.auth.management.commands import changepassword
from django.core.management import CommandParser

from budgets.access import audit
from budgets.access.models import User


class Command(changepassword.Command):
    """Django's command, with an entry in the audit trail."""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.set_defaults(database="default")

    def handle(self, *args: str, **options: Any) -> str:
        message = super().handle(*args, **options)
        # Apart from the change: a transaction must not hold the database while someone types.
        with audit.change():
            User.objects.filter(username=options["username"]).update(wrong_passwords=0, locked_until=None)
            audit.record(None, audit.Action.PASSWORD_SET, User.objects.get(username=options["username"]))
        return message or ""
