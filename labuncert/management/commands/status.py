import socket
import sys
from typing import Any

from django.core.management import BaseCommand, CommandParser

from budgets.register.models import Presence


class Command(BaseCommand):
    help = "Prints what the page of system status shows. Exits with 1 if anything needs attention."
    # A container's health check runs this, and the checks would load every view.
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--here", choices=("worker", "beat"), help="only ask whether one runs on this machine")

    def handle(self, *args: str, here: str | None, **options: Any) -> None:
        if here:
            processes = Presence.objects.alive().filter(host=socket.gethostname(), reaches_broker=True)
            if here == "beat":
                is_well = processes.filter(role=Presence.Role.BEAT).exists()
            else:
                is_well = processes.exclude(role=Presence.Role.BEAT).exists()
        else:
            from labuncert.operations.health import parts

            checked_parts = parts()
            for part in checked_parts:
                self.stdout.write(f"{'✓' if part.is_well else '⚠'} {part.name}: {part.text}")
            is_well = all(part.is_well for part in checked_parts)
        if not is_well:
            sys.exit(1)
