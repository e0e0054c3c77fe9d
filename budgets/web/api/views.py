"""The base of every REST view: limits of size, `If-Match` and `ETag`, and `Idempotency-Key`."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import IO, Any, TypeVar

from django.db.models import Model
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework import exceptions, generics, parsers, permissions, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from budgets.display.wording import current_wording
from budgets.engine import limits
from budgets.tables.grid import AmbiguousError
from budgets.tables.reading import OPTIONS
from budgets.web.api.errors import ErrorsData, KeyReusedError, StaleError, TooLargeError
from budgets.web.api.idempotency import EarlierAnswer, answer_store, fingerprint_of
from budgets.web.api.operations import ANY_FILE, Answer, Content, Operation, Page
from budgets.web.api.policy import read_body
from budgets.web.forms import FILE_BYTES

Row = TypeVar("Row", bound=Model)
Serializer = TypeVar("Serializer", bound=serializers.BaseSerializer[Any])

_LONGEST_KEY = 255


class ApiView(generics.GenericAPIView[Any]):
    """Any method but GET needs the ability to write, unless a view names another as `ability`."""

    # False where a POST only calculates.
    stores = True
    most_bytes = limits.DOCUMENT_BYTES
    # Of the answer: they are shown once, so a retry does not get them.
    secret_fields: tuple[str, ...] = ()

    def operation_of(self, method: str) -> Operation:
        """What `@operation` says of a handler. A view that serves several routes describes each here."""
        handler = getattr(type(self), method)
        if not hasattr(handler, "operation"):
            raise TypeError(f"{handler.__qualname__} needs @operation")
        return handler.operation

    def state(self) -> str | None:
        """Whatever tells this state of the thing at this address from every other. None where nothing can change."""
        return None

    def rows_of_page(self) -> Sequence[Any]:
        """A misspelt filter is refused: it would give the whole list, as if it all matched."""
        filters = getattr(getattr(self, "filterset_class", None), "base_filters", ())
        known = {"page", "page_size", *filters, *self.operation_of("get").query}
        if unknown := self.request.query_params.keys() - known:
            raise exceptions.ValidationError(dict.fromkeys(unknown, _("This key is not known.")))
        return self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []

    def page(self, items: list[Content]) -> Page[Content]:
        """The items are those of `rows_of_page`."""
        return Page(self.get_paginated_response(items).data)

    def listed(self, describe: Callable[[Row], Content]) -> Page[Content]:
        return self.page([describe(row) for row in self.rows_of_page()])

    def serialized(self, serializer: type[Serializer]) -> Page[Serializer]:
        return self.listed(serializer().to_representation)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > self.most_bytes:
            raise TooLargeError(_("A body here may have up to %(size)s MB.") % {"size": self.most_bytes // 2**20})
        method = str(request.method).lower()
        if handler := getattr(self, method, None):
            setattr(self, method, partial(self._guarded, handler))

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        if response.status_code >= 400:
            # After the answer has gone. A client that is still sending would see a broken connection in its place.
            vars(response)["_resource_closers"].append(partial(_skip_body, request))
        return super().finalize_response(request, response, *args, **kwargs)

    def _etag(self) -> str | None:
        state = self.state()
        return None if state is None else f'"{hashlib.sha256(state.encode()).hexdigest()[:20]}"'

    def _guarded(self, handler: Callable[..., Response], request: Request, **route: str | int) -> Response:
        run = partial(handler, request, **route)
        if request.method in permissions.SAFE_METHODS:
            # Before the answer: a tag that is too old is refused later, and one that is too new would not be.
            return _tagged(self._etag(), run())
        key = request.headers.get("Idempotency-Key", "").strip()
        if_match = request.headers.get("If-Match")
        if not self.stores or not (key or if_match):
            return self._with_new_etag(run())
        if len(key) > _LONGEST_KEY or not key.isprintable():
            raise exceptions.ValidationError({"Idempotency-Key": _("A key has up to 255 printable characters.")})
        fingerprint = fingerprint_of(request) if key else ""
        # One transaction, so that a retry that comes at the same moment waits, and then finds the answer.
        with answer_store().turn():
            try:
                return self._once(run, key, fingerprint, if_match)
            except Exception as error:
                # A refusal may have stored something of its own, such as the count of wrong passwords.
                return self.handle_exception(error)

    def _once(self, run: Callable[[], Response], key: str, fingerprint: str, if_match: str | None) -> Response:
        if earlier := key and answer_store().find(self.request, key):
            if earlier.fingerprint != fingerprint:
                raise KeyReusedError({"Idempotency-Key": _("This key was used for another request.")})
            return Response(earlier.body, earlier.status, headers={"Idempotent-Replayed": "true"})
        tags = {tag.strip().removeprefix("W/") for tag in (if_match or "*").split(",")}
        if "*" not in tags and self._etag() not in (None, *tags):
            raise StaleError({"If-Match": _("It has changed since you read it. Read it again.")})
        response = run()
        if key:
            body = json.loads(json.dumps(response.data, cls=JSONEncoder)) | dict.fromkeys(self.secret_fields)
            answer_store().keep(self.request, key, EarlierAnswer(fingerprint, response.status_code, body))
        return self._with_new_etag(response)

    def _with_new_etag(self, response: Response) -> Response:
        return _tagged(self._etag() if response.status_code == 200 else None, response)


def _tagged(etag: str | None, response: Response) -> Response:
    if etag:
        response["ETag"] = etag
    return response


def _skip_body(request: Request) -> None:
    with suppress(Exception):
        read_body(request._request, 0)


class Download(ApiView):
    """A file that a page gives too."""

    # `as_view` is given that page's view, and its operation.
    source: Any = None
    file_operation = Operation("A file", files=(ANY_FILE,))

    def operation_of(self, method: str) -> Operation:
        return self.file_operation

    def get(self, request: Request, **route: str | int) -> HttpResponseBase:
        return self.source(request, **route)


class FileParser(parsers.BaseParser):
    """The body is the file itself."""

    media_type = "*/*"

    def parse(self, stream: IO[bytes], media_type: str | None = None, parser_context: Any = None) -> dict[str, bytes]:
        return {"content": read_body(stream, FILE_BYTES)}


class FileView(ApiView):
    parser_classes = (parsers.MultiPartParser, FileParser)
    # With room for the form around the file.
    most_bytes = FILE_BYTES + 2**16

    def file(self) -> tuple[str, bytes]:
        """From the form field `file`, or else the body with `?name=`."""
        if upload := self.request.FILES.get("file"):
            return upload.name or "", upload.read(FILE_BYTES + 1)
        content = self.request.data.get("content") if isinstance(self.request.data, dict) else None
        return self.request.query_params.get("name", ""), content if isinstance(content, bytes) else b""


class TableView(FileView):
    """Takes a table. The query holds the answers to the importer's questions."""

    QUERY = dict.fromkeys(OPTIONS, str)

    @property
    def answers(self) -> dict[str, str]:
        query = self.request.query_params
        return {name: query[name] for name in OPTIONS if query.get(name)}

    def handle_exception(self, exc: Exception) -> Response:
        if not isinstance(exc, AmbiguousError):
            return super().handle_exception(exc)
        refusal: ErrorsData = {
            "errors": exc.as_data(current_wording()),
            "question": {"option": exc.question.option, "choices": list(exc.question.choices)},
        }
        return Answer(refusal, 400)
