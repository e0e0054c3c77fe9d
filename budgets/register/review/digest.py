"""The daily mail of what waits for each person."""

import logging

from django.conf import settings
from django.core.mail import send_mail
from django.db.models import Q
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
    sections = {}
    if user.can(Ability.DECIDE):
        submitted = Revision.objects.filter(status=Status.SUBMITTED)[:_MOST_LINES]
        flags = Flag.objects.open().select_related("revision")[:_MOST_LINES]
        sections[_("Awaiting approval")] = [
            _line(revision) for revision in submitted if not is_own_work(revision, user)
        ]
        sections[_("Review flags")] = [
            (f"{flag.revision}: {flag.reason}", flag.revision.get_absolute_url()) for flag in flags
        ]
    if user.can(Ability.WRITE):
        drafts = Revision.objects.filter(
            status=Status.DRAFT, authors=user, budget__revisions__status=Status.RETURNED
        ).distinct()
        signalling = with_last_result(Series.objects.in_use()).filter(Q(unanswered__gt=0))[:_MOST_LINES]
        sections[_("Returned for rework")] = [_line(draft) for draft in drafts if _follows_a_return(draft)]
        sections[_("Signals with no comment")] = [(str(series), series.get_absolute_url()) for series in signalling]
    return {heading: lines for heading, lines in sections.items() if lines}


def _line(revision: Revision) -> tuple[str, str]:
    return f"{revision} · {revision.title}", revision.get_absolute_url()


def _follows_a_return(draft: Revision) -> bool:
    return draft.budget.revisions.filter(number=draft.number - 1, status=Status.RETURNED).exists()


def send_all() -> None:
    if not settings.MAIL_URL:
        return
    for user in User.objects.exclude(email=""):
        step, is_new = DailyStep.objects.get_or_create(day=timezone.localdate(), name=f"digest {user.pk}")
        try:
            if is_new:
                _send(user)
        except Exception as error:
            logger.warning("The digest for %s was not sent, and will be tried again: %s", user.username, error)
            step.delete()


def _send(user: User) -> None:
    with translation.override(user.language or settings.LANGUAGE_CODE):
        parts = []
        for heading, lines in waiting_for(user).items():
            bullets = [f"- {' '.join(text.split())}\n  {settings.SITE_ADDRESS}{url}" for text, url in lines]
            parts.append("\n".join([heading, *bullets]))
        if parts:
            send_mail(_("labuncert: what waits for you"), "\n\n".join(parts), None, [user.email])
