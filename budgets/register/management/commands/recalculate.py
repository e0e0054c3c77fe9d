import sys
import time
from typing import Any

from django.core.management import BaseCommand
from django.db.models import Q
from django.utils.translation import gettext as _

from budgets.register.jobs import lifecycle, recalculation
from budgets.register.models import Job, Presence, Recalculation


class Command(BaseCommand):
    help = "Has the workers calculate every budget again, Monte Carlo included. Exits with 1 if a figure differs."

    def handle(self, *args: Any, **options: Any) -> None:
        count = recalculation.start()
        pending = Job.objects.filter(kind=Job.Kind.RECALCULATION, state__in=lifecycle.PENDING)
        while pending.exists():
            if Presence.objects.alive().filter(role=Presence.Role.ANY).exists():
                time.sleep(0.2)
                continue
            lifecycle.revive_abandoned()
            if job := pending.filter(state=Job.State.QUEUED).first():
                lifecycle.run(job.pk)
        differing = Recalculation.objects.filter(Q(differences__isnull=False) | ~Q(job__state=Job.State.DONE))
        for recalculated in differing.select_related("job", "revision").order_by("revision"):
            differences = recalculated.differences or {}
            changes = (f"{path}: {stored} → {now}" for path, (stored, now) in differences.items())
            self.stdout.write(f"{recalculated}: {'; '.join(changes) or recalculated.job.reason}")
        message = _("Revisions calculated again: %(count)s. With another result: %(other)s.")
        self.stdout.write(message % {"count": count, "other": differing.count()})
        if differing.exists():
            sys.exit(1)
