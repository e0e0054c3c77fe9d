import json
from typing import Any

from django.core.management import BaseCommand, CommandParser, call_command

from labuncert.demo import describe_accounts, set_up_demo


class Command(BaseCommand):
    help = "Sets up the demonstration in the data folder itself. Run again, it gives new passwords and tokens."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="print the accounts as one line of JSON")

    def handle(self, *args: str, **options: Any) -> None:
        call_command("migrate", verbosity=0)
        accounts = set_up_demo()
        self.stdout.write(json.dumps(accounts) if options["json"] else "\n".join(describe_accounts(accounts)))
