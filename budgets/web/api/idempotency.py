"""What `Idempotency-Key` needs of a database. The setting API_ANSWER_STORE names the class that gives it."""

import datetime
import hashlib
import json
from contextlib import AbstractContextManager
from typing import NamedTuple, Protocol

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils.crypto import salted_hmac
from django.utils.module_loading import import_string
from rest_framework.request import Request

from budgets.engine.json_data import Json


class EarlierAnswer(NamedTuple):
    # Of the request that it answered.
    fingerprint: str
    status: int
    body: Json


class AnswerStore(Protocol):
    def turn(self) -> AbstractContextManager[None]:
        """A transaction, during which every other change waits."""

    def find(self, request: Request, key: str) -> EarlierAnswer | None:
        """What this request's caller was answered under the key before."""

    def keep(self, request: Request, key: str, answer: EarlierAnswer) -> None: ...


def answer_store() -> AnswerStore:
    return import_string(settings.API_ANSWER_STORE)()


def fingerprint_of(request: Request) -> str:
    """Of what was parsed, since a retry may spell it otherwise. Keyed, since a body may hold a password."""
    text = json.dumps([request.method, request.get_full_path(), _ordered(request.data)], default=_as_text)
    return salted_hmac("idempotency", text, algorithm="sha256").hexdigest()


def _ordered(value: Json) -> Json:
    if isinstance(value, dict):
        pairs = value.lists() if isinstance(value, QueryDict) else value.items()
        return [[str(key), _ordered(inner)] for key, inner in sorted(pairs, key=lambda pair: str(pair[0]))]
    return [_ordered(item) for item in value] if isinstance(value, list) else value


def _as_text(value: UploadedFile[bytes] | bytes | datetime.date) -> str:
    if isinstance(value, UploadedFile):
        content = value.read()
        value.seek(0)
        return f"{value.name} {_as_text(content)}"
    return hashlib.sha256(value).hexdigest() if isinstance(value, bytes) else str(value)
