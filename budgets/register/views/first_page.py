"""What each role sees first, above the register."""

import datetime
from typing import Any

from django.db.models import Exists, OuterRef
from django.utils import timezone

from budgets.access.models import User
from budgets.access.roles import Role
from budgets.catalog.models import Certificate, Procedure
from budgets.evidence.models import Series
from budgets.evidence.views.qc import with_last_result
from budgets.register.models import Flag, Revision, Status

SHOWN = 5
_SOON = datetime.timedelta(days=60)


def _first(rows: Any) -> dict[str, Any]:
    return {"count": rows.count(), "rows": list(rows[:SHOWN])}


def _scope() -> dict[str, int]:
    covered = Revision.objects.filter(status=Status.APPROVED).values("budget__procedure").distinct().order_by()
    return {"covered": covered.count(), "all": Procedure.objects.count()}


def panels_for(user: User) -> dict[str, Any]:
    revisions, today = Revision.objects.select_related("budget__procedure").defer("result"), timezone.localdate()
    if user.role == Role.ANALYST:
        drafts = revisions.filter(status=Status.DRAFT, authors=user).order_by("-changed_at")
        before = Revision.objects.filter(
            budget=OuterRef("budget"), number=OuterRef("number") - 1, status=Status.RETURNED
        )
        series: Any = with_last_result(Series.objects.in_use())
        return {
            "drafts": _first(drafts.filter(~Exists(before))),
            "returned": _first(drafts.filter(Exists(before))),
            "qc": _first(series.order_by("-last_date", "pk").exclude(last_date=None)),
            "today": today,
        }
    if user.role == Role.MANAGER:
        in_use = Certificate.objects.in_use()
        newer = in_use.filter(item=OuterRef("item"), issued_on__gt=OuterRef("issued_on"))
        ending = in_use.filter(~Exists(newer), item__retired_at=None, valid_until__lte=today + _SOON)
        return {
            "waiting": _first(revisions.filter(status=Status.SUBMITTED).order_by("submitted_at")),
            "flags": _first(Flag.objects.open().select_related("revision")),
            "ending": _first(ending.select_related("item").order_by("valid_until")),
            "scope": _scope(),
        }
    if user.role == Role.AUDITOR:
        return {"scope": _scope(), "issued": _first(revisions.filter(status=Status.APPROVED).order_by("-decision__at"))}
    return {"users": User.objects.filter(is_active=True).count()}
