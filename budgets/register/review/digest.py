"""The daily mail of what waits for each person."""

import logging

from django.conf import settings
from django.core.mail import send_mail
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from budgets.access.models import User
from budgets.access.roles import Ability
from budgets.evidence.models import Series
from budgets.evidence.views.qc import with_last_result
from budgets.register.authorship import is_own_work
from budgets.register.models import DailyStep, Flag, Revision, Status

logger = logging.getLogger(__name__)
_MOST_LINES = 50


def waiting_for(user: User) -> dict[str, list[tuple[str, str]]]:
    """Under each heading, texts with their addresses."""

    def named(revisions: list[Revision]) -> list[tuple[str, str]]:
        return [(f"{own} · {own.title}", own.get_absolute_url()) for own in revisions]

    found = {}
    if user.can(Ability.DECIDE):
        submitted = Revision.objects.filter(status=Status.SUBMITTED)[:_MOST_LINES]
        flags = Flag.objects.open().select_related("revision")[:_MOST_LINES]
        found[_("Awaiting approval")] = named([own for own in submitted if not is_own_work(own, user)])
        found[_("Review flags")] = [(f"{own.revision}: {own.reason}", own.revision.get_absolute_url()) for own in flags]
    if user.can(Ability.WRITE):
        drafts = Revision.objects.filter(
            status=Status.DRAFT, authors=user, budget__revisions__status=Status.RETURNED
        ).distinct()
        returned = [
            own for own in drafts if own.budget.revisions.filter(number=own.number - 1, status=Status.RETURNED).exists()
        ]
        series = with_last_result(Series.objects.in_use()).filter(unanswered__gt=0)[:_MOST_LINES]  # type: ignore[misc]
        found[_("Returned for rework")] = named(returned)
        found[_("Signals with no comment")] = [(str(own), own.get_absolute_url()) for own in series]
    return {heading: lines for heading, lines in found.items() if lines}


def send_all() -> None:
    for user in User.objects.exclude(email="") if settings.MAIL_URL else ():
        step, is_new = DailyStep.objects.get_or_create(day=timezone.localdate(), name=f"digest {user.pk}")
        try:
            if is_new:
                _send(user)
        except Exception as error:
            logger.warning("The digest for %s was not sent, and will be tried again: %s", user.username, error)
            step.delete()


def _send(user: User) -> None:
    with translation.override(user.language or settings.LANGUAGE_CODE):
        parts = [
            "\n".join(
                [heading, *(f"- {' '.join(text.split())}\n  {settings.SITE_ADDRESS}{url}" for text, url in lines)]
            )
            for heading, lines in waiting_for(user).items()
        ]
        if parts:
            send_mail(_("labuncert: what waits for you"), "\n\n".join(parts), None, [user.email])
