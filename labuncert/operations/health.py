"""Whether the installation works: a bare answer for a monitor, and the particulars for the administrator."""

import datetime
import shutil
from collections.abc import Callable
from dataclasses import dataclass

from django.conf import settings
from django.db import Error, connection
from django.db.models import Count, Min
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.defaultfilters import filesizeformat
from django.utils import formats, timezone
from django.utils.translation import gettext as _

from budgets.access.models import BackupNote, Laboratory
from budgets.access.permissions import SignedInRequest, needs
from budgets.access.roles import Ability
from budgets.engine import ENGINE_VERSION
from budgets.register.jobs import lifecycle
from budgets.register.jobs.presence import broker_answers
from budgets.register.models import DailyStep, Job, Presence

_OVERDUE = datetime.timedelta(days=2)
_LONG_WAIT = datetime.timedelta(minutes=15)
_LITTLE_ROOM = 2**30


def healthz_middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Ahead of the checks of host and HTTPS, since a monitor calls each process by its own address."""

    def respond(request: HttpRequest) -> HttpResponse:
        if request.path.rstrip("/") != "/healthz":
            return get_response(request)
        body, status = ("ok\n", 200) if _database_answers() and broker_answers() else ("unavailable\n", 503)
        return HttpResponse(body, "text/plain", status, headers={"Cache-Control": "no-store"})

    return respond


def _database_answers() -> bool:
    try:
        Laboratory.objects.exists()
    except Error:
        return False
    return True


@dataclass(frozen=True)
class Part:
    name: str
    is_well: bool
    text: str


def _when(moment: datetime.datetime) -> str:
    return formats.date_format(timezone.localtime(moment), "SHORT_DATETIME_FORMAT")


def _database() -> Part:
    postgres = "SELECT pg_database_size(current_database())"
    sqlite = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    with connection.cursor() as cursor:
        cursor.execute(postgres if connection.vendor == "postgresql" else sqlite)
        [size] = cursor.fetchone()
    version = ".".join(map(str, connection.get_database_version()))
    return Part(_("Database"), True, f"{connection.display_name} {version}, {filesizeformat(size)}")


def _disk() -> Part:
    free = shutil.disk_usage(settings.DATA_FOLDER).free
    return Part(_("Data folder"), free > _LITTLE_ROOM, _("Free on its disk: %(size)s") % {"size": filesizeformat(free)})


def _broker() -> Part:
    name = "Redis" if settings.REDIS_URL else _("Files in the data folder")
    answers = broker_answers()
    return Part(_("Broker"), answers, name if answers else name + ". " + _("The queue of jobs cannot be reached."))


def _workers() -> Part:
    workers = Presence.objects.alive().exclude(role=Presence.Role.BEAT)
    if not workers.filter(role=Presence.Role.ANY).exists():
        text = _("No worker that calculates is running.") if workers.exists() else _("No worker is running.")
        return Part(_("Workers"), False, text)
    counts = {"count": workers.count(), "busy": workers.filter(is_busy=True).count()}
    return Part(_("Workers"), True, _("Running: %(count)s. Busy: %(busy)s.") % counts)


def _queue() -> Part:
    pending = Job.objects.filter(state__in=lifecycle.PENDING).aggregate(count=Count("pk"), since=Min("queued_at"))
    text = _("Unfinished jobs: %(count)s.") % pending
    if since := pending["since"]:
        text += " " + _("The oldest was queued at %(date)s.") % {"date": _when(since)}
    return Part(_("Queue"), not since or timezone.now() - since < _LONG_WAIT, text)


def _daily_work() -> Part:
    if not Presence.objects.alive().filter(role=Presence.Role.BEAT).exists():
        return Part(_("Daily review"), False, _("Beat is not running, so no daily review or backup is made."))
    last = DailyStep.objects.filter(name__startswith="review").order_by("day").last()
    text = formats.date_format(last.day, "SHORT_DATE_FORMAT") if last else _("None yet")
    return Part(_("Daily review"), bool(last and timezone.localdate() - last.day < _OVERDUE), text)


def _backup() -> Part:
    if not (last := BackupNote.objects.order_by("at").last()):
        return Part(_("Last backup"), False, _("None yet"))
    text = f"{_when(last.at)}, {filesizeformat(last.size)}, {last.place}"
    return Part(_("Last backup"), timezone.now() - last.at < _OVERDUE, text)


def parts() -> list[Part]:
    return [check() for check in (_database, _disk, _broker, _workers, _queue, _daily_work, _backup)]


@needs(Ability.ADMINISTER)
def status(request: SignedInRequest) -> HttpResponse:
    failed = Job.objects.filter(state=Job.State.FAILED).select_related("revision").order_by("-touched_at")
    context = {"parts": parts(), "processes": Presence.objects.alive(), "failed": failed[:10], "engine": ENGINE_VERSION}
    return render(request, "status.html", context)
