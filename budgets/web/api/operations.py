"""How a REST view says what it takes and gives. The OpenAPI schema is made of this.

    @operation("Accept a flag", body=ReasonBody, example={"reason": "U is unchanged"})
    def post(self, request: Request, pk: int) -> Answer[FlagData]: ...

The answer's shape is the return annotation, so mypy holds the view to what the schema promises.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import GenericAlias
from typing import Any, Generic, TypeVar

from pydantic import GetPydanticSchema
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer
from typing_extensions import TypeForm

from budgets.engine.json_data import Json

Content = TypeVar("Content")
Handler = TypeVar("Handler")
# The keys of an address, each with its type, or with its choices.
Query = Mapping[str, type | tuple[str, ...]]

ANY_FILE = "application/octet-stream"


def _as_data(content: Any) -> Any:
    if isinstance(content, list):
        return [_as_data(item) for item in content]
    return content.data if isinstance(content, BaseSerializer) else content


class Answer(Response, Generic[Content]):
    """JSON, from typed data or from a serializer."""

    def __init__(self, content: Content, status: int = 200, headers: dict[str, str] | None = None) -> None:
        super().__init__(_as_data(content), status, headers=headers)

    def __class_getitem__(cls, content: type) -> GenericAlias:  # type: ignore[override]
        """REST framework's own would forget the argument."""
        return GenericAlias(cls, content)


class Page(Answer[Content]):
    """One page of a list of these."""


class Upload:
    """As a body: a file, alone or in the form field `file`."""


class AnyDocument:
    """As a body: a document of any kind."""


@dataclass(frozen=True)
class Operation:
    """One method of one route."""

    summary: str
    # A serializer, a form, a type of document, or `Upload`. Several serializers share one body.
    body: type | tuple[type, ...] | None = None
    # A body that works on the demonstration.
    example: Json = None
    statuses: tuple[int, ...] = (200,)
    # Beside a list's filters.
    query: Query = field(default_factory=dict)
    # The media types of an answer that is a file. A JSON answer beside it comes with 202, while the file is made.
    files: tuple[str, ...] = ()
    # In place of the return annotation, for a view that serves several sorts of record.
    answer: GenericAlias | None = None

    def __call__(self, handler: Handler) -> Handler:
        vars(handler)["operation"] = self
        return handler


operation = Operation


def described_as(shape: TypeForm[Any]) -> GetPydanticSchema:
    """For `Annotated`, where the schema is to give another shape than the type that mypy knows."""
    return GetPydanticSchema(lambda _type, handler: handler.generate_schema(shape))
