"""What each role sees first, above the register."""

import datetime
from dataclasses import dataclass
from typing import Generic, TypeVar

from django.db.models import Exists, F, Model, OuterRef, Q, QuerySet
from django.utils import timezone
from typing_extensions import TypedDict

from budgets.access.models import User
from budgets.access.roles import Role
from budgets.catalog.models import Certificate, Procedure
from budgets.evidence.models import Series
from budgets.evidence.views.qc import with_last_result
from budgets.register.models import Flag, Revision, Status

_MOST_ROWS = 5
_SOON = datetime.timedelta(days=60)


Row = TypeVar("Row", bound=Model)


@dataclass(frozen=True)
class Panel(Generic[Row]):
    """The first few rows of a list, and the count of them all."""

    count: int
    rows: list[Row]


class CoveredProcedures(TypedDict):
    """How many procedures have a budget in force."""

    covered: int
    all: int


class FirstPagePanels(TypedDict, total=False):
    """Each role has some of these."""

    drafts: Panel[Revision]
    returned: Panel[Revision]
    qc: Panel[Series]
    today: datetime.date
    waiting: Panel[Revision]
    flags: Panel[Flag]
    ending: Panel[Certificate]
    scope: CoveredProcedures
    issued: Panel[Revision]
    users: int


def _panel(rows: QuerySet[Row]) -> Panel[Row]:
    return Panel(rows.count(), list(rows[:_MOST_ROWS]))


def _scope() -> CoveredProcedures:
    covered = Revision.objects.filter(status=Status.APPROVED).values("budget__procedure").distinct().order_by()
    return {"covered": covered.count(), "all": Procedure.objects.count()}


def panels_for(user: User) -> FirstPagePanels:
    revisions = Revision.objects.select_related("budget__procedure").defer("result")
    today = timezone.localdate()
    if user.role == Role.ANALYST:
        drafts = revisions.filter(status=Status.DRAFT, authors=user).order_by("-changed_at")
        before = Revision.objects.filter(
            budget=OuterRef("budget"), number=OuterRef("number") - 1, status=Status.RETURNED
        )
        series = with_last_result(Series.objects.in_use())
        return {
            "drafts": _panel(drafts.filter(~Exists(before))),
            "returned": _panel(drafts.filter(Exists(before))),
            "qc": _panel(series.order_by(F("last_date").desc(), "pk").exclude(Q(last_date=None))),
            "today": today,
        }
    if user.role == Role.MANAGER:
        in_use = Certificate.objects.in_use()
        newer = in_use.filter(item=OuterRef("item"), issued_on__gt=OuterRef("issued_on"))
        ending = in_use.filter(~Exists(newer), item__retired_at=None, valid_until__lte=today + _SOON)
        return {
            "waiting": _panel(revisions.filter(status=Status.SUBMITTED).order_by("submitted_at")),
            "flags": _panel(Flag.objects.open().select_related("revision")),
            "ending": _panel(ending.select_related("item").order_by("valid_until")),
            "scope": _scope(),
        }
    if user.role == Role.AUDITOR:
        return {"scope": _scope(), "issued": _panel(revisions.filter(status=Status.APPROVED).order_by("-decision__at"))}
    return {"users": User.objects.filter(is_active=True).count()}
