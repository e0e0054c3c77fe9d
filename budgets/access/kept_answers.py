"""The answers that were given under each user's `Idempotency-Key`s."""

import datetime
from contextlib import AbstractContextManager

from django.utils import timezone
from rest_framework.request import Request

from budgets.access import audit
from budgets.access.api_policy import actor_of
from budgets.access.models import KeptAnswer
from budgets.web.api.idempotency import AnswerStore, EarlierAnswer

KEYS_KEPT = datetime.timedelta(days=30)


class KeptAnswers(AnswerStore):
    def turn(self) -> AbstractContextManager[None]:
        return audit.change()

    def find(self, request: Request, key: str) -> EarlierAnswer | None:
        kept = KeptAnswer.objects.filter(user=actor_of(request), key=key).first()
        return EarlierAnswer(kept.request, kept.status, kept.answer) if kept else None

    def keep(self, request: Request, key: str, answer: EarlierAnswer) -> None:
        KeptAnswer.objects.filter(at__lt=timezone.now() - KEYS_KEPT).delete()
        KeptAnswer.objects.create(
            user=actor_of(request), key=key, request=answer.fingerprint, status=answer.status, answer=answer.body
        )
