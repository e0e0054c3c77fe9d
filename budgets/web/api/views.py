"""The base of every REST view: limits of size, `If-Match` and `ETag`, and `Idempotency-Key`."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import IO, Any

from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from rest_framework import exceptions, generics, parsers, permissions
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from budgets.engine import limits
from budgets.web.api.errors import KeyReusedError, StaleError, TooLargeError
from budgets.web.api.idempotency import Answer, answer_store
from budgets.web.api.policy import read_body
from budgets.web.forms import FILE_BYTES

_LONGEST_KEY = 255


class ApiView(generics.GenericAPIView[Any]):
    """Any method but GET needs the ability to write, unless a view names another as `ability`."""

    # False where a POST only calculates.
    stores = True
    most_bytes = limits.DOCUMENT_BYTES
    # Of the answer: they are shown once, so a retry does not get them.
    secret_fields: tuple[str, ...] = ()
    # Keys of a list's address that are no filters.
    asks: tuple[str, ...] = ()

    def state(self) -> Any:
        """Whatever tells this state of the thing at this address from every other. None where nothing can change."""
        return None

    def listed(self, describe: Callable[[Any], Any]) -> Response:
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        return self.get_paginated_response([describe(own) for own in page])

    def paginate_queryset(self, queryset: Any) -> Any:
        """A misspelt filter would give the whole list, as if it all matched."""
        known = {"page", "page_size", *getattr(getattr(self, "filterset_class", None), "base_filters", ())}
        if odd := self.request.query_params.keys() - known - {*self.asks}:
            raise exceptions.ValidationError(dict.fromkeys(odd, _("This key is not known.")))
        return super().paginate_queryset(queryset)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if (length := request.headers.get("Content-Length", "")).isdecimal() and int(length) > self.most_bytes:
            raise TooLargeError(_("A body here may have up to %(size)s MB.") % {"size": self.most_bytes // 2**20})
        if handler := getattr(self, method := str(request.method).lower(), None):
            setattr(self, method, partial(self._guarded, handler))

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        if response.status_code >= 400:
            # After the answer has gone. A client that is still sending would see a broken connection in its place.
            response._resource_closers.append(partial(_skip_body, request))
        return super().finalize_response(request, response, *args, **kwargs)

    def _etag(self) -> str | None:
        return None if (own := self.state()) is None else f'"{hashlib.sha256(repr(own).encode()).hexdigest()[:20]}"'

    def _guarded(self, handler: Callable[..., Any], request: Request, *args: Any, **kwargs: Any) -> Any:
        run = partial(handler, request, *args, **kwargs)
        if request.method in permissions.SAFE_METHODS:
            # Before the answer: a tag that is too old is refused later, and one that is too new would not be.
            return _tagged(self._etag(), run())
        key, wanted = request.headers.get("Idempotency-Key", "").strip(), request.headers.get("If-Match")
        if not self.stores or not (key or wanted):
            response = run()
            return _tagged(self._etag() if response.status_code == 200 else None, response)
        if len(key) > _LONGEST_KEY or not key.isprintable():
            raise exceptions.ValidationError({"Idempotency-Key": _("A key has up to 255 printable characters.")})
        asked = _fingerprint(request) if key else ""
        # One transaction, so that a retry that comes at the same moment waits, and then finds the answer.
        with answer_store().turn():
            try:
                return self._once(run, key, asked, wanted)
            except Exception as error:
                # A refusal may have stored something of its own, such as the count of wrong passwords.
                return self.handle_exception(error)

    def _once(self, run: Callable[[], Any], key: str, asked: str, wanted: str | None) -> Any:
        if kept := key and answer_store().find(self.request, key):
            if kept.fingerprint != asked:
                raise KeyReusedError({"Idempotency-Key": _("This key was used for another request.")})
            return Response(kept.body, kept.status, headers={"Idempotent-Replayed": "true"})
        tags = {own.strip().removeprefix("W/") for own in (wanted or "*").split(",")}
        if "*" not in tags and (now := self._etag()) and now not in tags:
            raise StaleError({"If-Match": _("It has changed since you read it. Read it again.")})
        response = run()
        if key:
            answer = json.loads(json.dumps(response.data, cls=JSONEncoder)) | dict.fromkeys(self.secret_fields)
            answer_store().keep(self.request, key, Answer(asked, response.status_code, answer))
        return _tagged(self._etag() if response.status_code == 200 else None, response)


def _tagged(etag: str | None, response: Any) -> Any:
    if etag:
        response["ETag"] = etag
    return response


def _skip_body(request: Request) -> None:
    with suppress(Exception):
        read_body(request._request, 0)  # type: ignore[arg-type]


def _fingerprint(request: Request) -> str:
    """Of what was parsed, since a retry may spell it otherwise. Keyed, since a body may hold a password."""

    def plain(value: Any) -> str:
        if isinstance(value, UploadedFile):
            content = value.read()
            value.seek(0)
            return f"{value.name} {plain(content)}"
        return hashlib.sha256(value).hexdigest() if isinstance(value, bytes) else str(value)

    def ordered(value: Any) -> Any:
        if isinstance(value, dict):
            pairs = value.lists() if isinstance(value, QueryDict) else value.items()
            return sorted(([str(key), ordered(own)] for key, own in pairs), key=lambda pair: pair[0])
        return [ordered(own) for own in value] if isinstance(value, list) else value

    text = json.dumps([request.method, request.get_full_path(), ordered(request.data)], default=plain)
    return salted_hmac("idempotency", text, algorithm="sha256").hexdigest()


class FileParser(parsers.BaseParser):
    """The body is the file itself."""

    media_type = "*/*"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        return {"content": read_body(stream, FILE_BYTES)}


class FileView(ApiView):
    parser_classes = (parsers.MultiPartParser, FileParser)
    # With room for the form around the file.
    most_bytes = FILE_BYTES + 2**16

    def file(self) -> tuple[str, bytes]:
        """From the form field `file`, or else the body with `?name=`."""
        if upload := self.request.FILES.get("file"):
            return upload.name or "", upload.read(FILE_BYTES + 1)
        data: Any = self.request.data
        content = data.get("content")
        return self.request.query_params.get("name", ""), content if isinstance(content, bytes) else b""
