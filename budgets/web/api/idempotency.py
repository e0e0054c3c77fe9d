"""What `Idempotency-Key` needs of a database. The setting API_ANSWER_STORE names the class that gives it."""

from contextlib import AbstractContextManager
from typing import NamedTuple, Protocol

from django.conf import settings
from django.utils.module_loading import import_string
from rest_framework.request import Request

from budgets.engine.json_data import Json


class Answer(NamedTuple):
    # Of the request that it answered.
    fingerprint: str
    status: int
    body: Json


class AnswerStore(Protocol):
    def turn(self) -> AbstractContextManager[None]:
        """A transaction, during which every other change waits."""

    def find(self, request: Request, key: str) -> Answer | None:
        """What this request's caller was answered under the key before."""

    def keep(self, request: Request, key: str, answer: Answer) -> None: ...


def answer_store() -> AnswerStore:
    return import_string(settings.API_ANSWER_STORE)()
