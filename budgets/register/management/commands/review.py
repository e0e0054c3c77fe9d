from typing import Any

from django.core.management import BaseCommand

from budgets.register.models import Flag
from budgets.register.review.services import review_all


class Command(BaseCommand):
    help = "Checks every budget in force now, as the daily review does, and prints the open flags."

    def handle(self, *args: Any, **options: Any) -> None:
        review_all()
        for flag in Flag.objects.open().select_related("revision"):
            self.stdout.write(f"{flag.revision}: {flag.reason}")
