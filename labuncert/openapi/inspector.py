"""One operation of the schema, from what its view says. drf-spectacular maps serializers, filters and paths."""

import re
from dataclasses import replace
from typing import Any, Literal, get_args, get_origin, get_type_hints

from django.forms import Form
from django.urls import resolve
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ComponentRegistry
from rest_framework.serializers import ModelSerializer, Serializer, SerializerMethodField
from typing_extensions import TypeForm

from budgets.engine.json_data import Json, JsonDict
from budgets.web.api.operations import ANY_FILE, Answer, AnyDocument, Operation, Page, Upload
from budgets.web.api.views import ApiView
from labuncert.openapi.shapes import Shapes

Direction = Literal["request", "response"]

JSON = "application/json"
REFUSALS = {
    400: "A bad body, document or query",
    401: "No token, or one that is not valid",
    403: "Not allowed",
    404: "No such record or page",
    409: "Not in this state",
    412: "If-Match does not match",
    413: "Too large",
    422: "The Idempotency-Key was used for another request",
    429: "Too many requests: see Retry-After",
    503: "The database cannot be used now: see Retry-After",
}
_ONLY_OF_CHANGES = (412, 422)
_FILE: JsonDict = {"type": "string", "format": "binary"}


class Registry(ComponentRegistry):
    """Holds the shapes of types beside those of serializers."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes = Shapes()


def _with_keys(keys: JsonDict) -> JsonDict:
    return {"type": "object", "properties": keys, "required": list(keys)}


def _page_of(item: JsonDict) -> JsonDict:
    address: Json = {"anyOf": [{"type": "string"}, {"type": "null"}]}
    results: Json = {"type": "array", "items": item}
    return _with_keys({"count": {"type": "integer"}, "next": address, "previous": address, "results": results})


def _is_a(shape: TypeForm[Any] | None, base: type) -> bool:
    return isinstance(shape, type) and issubclass(shape, base)


class OperationSchema(AutoSchema):
    registry: Registry

    @property
    def _api_view(self) -> ApiView:
        if not isinstance(self.view, ApiView):
            raise TypeError(f"The view of {self.path} must be an ApiView")
        return self.view

    @property
    def _operation(self) -> Operation:
        """With its `answer` filled in from the handler's return annotation, where that names one."""
        operation = self._api_view.operation_of(self.method.lower())
        handler = getattr(self._api_view, self.method.lower())
        returned = get_type_hints(handler, include_extras=True)["return"]
        answers = [shape for shape in (returned, *get_args(returned)) if _is_a(get_origin(shape), Answer)]
        if answers and not operation.answer:
            return replace(operation, answer=answers[0])
        if not (operation.answer or operation.files):
            raise TypeError(f"{self.method} {self.path} must return Answer[…] or Page[…], or name its files")
        return operation

    @property
    def _route_name(self) -> str:
        return str(resolve(re.sub("{.*?}", "1", self.path)).url_name)

    def get_operation_id(self) -> str:
        return f"{self.method.lower()}_{self._route_name.replace('-', '_')}"

    def get_summary(self) -> str:
        return self._operation.summary

    def get_description(self, *_place: str) -> str:
        return ""

    def get_auth(self) -> list[JsonDict]:
        return [{"token": []}]

    def _is_list_view(self, serializer: Any = None) -> bool:
        return get_origin(self._operation.answer) is Page

    def _get_parameters(self) -> list[JsonDict]:
        parameters = super()._get_parameters()
        for parameter in parameters:
            # A filter's own is in whichever language was active as it was imported.
            parameter.pop("description", None)
        for name, shape in self._operation.query.items():
            schema = {"type": "string", "enum": shape} if isinstance(shape, tuple) else self.registry.shapes.sent(shape)
            parameters.append({"in": "query", "name": name, "schema": schema})
        return [*parameters, *({"in": "header", "name": name, "schema": {"type": "string"}} for name in self._headers)]

    @property
    def _headers(self) -> list[str]:
        if self.method == "GET" or not self._api_view.stores:
            return []
        has_state = type(self._api_view).state is not ApiView.state and not self._route_name.endswith("-list")
        return ["Idempotency-Key", "If-Match"] if has_state else ["Idempotency-Key"]

    def _map_serializer_field(self, field: Any, direction: Direction, bypass_extensions: bool = False) -> JsonDict:
        if isinstance(field, SerializerMethodField):
            method = getattr(field.parent, str(field.method_name))
            returned = get_type_hints(method, include_extras=True)["return"]
            return {**self.registry.shapes.answered(returned), "readOnly": True}
        if direction == "request" and field.field_name in getattr(field.parent, "sent_as", ()):
            return self.registry.shapes.sent(field.parent.sent_as[field.field_name])
        schema = super()._map_serializer_field(field, direction, bypass_extensions)  # type: ignore[no-untyped-call]
        # An empty e-mail address fits both of its forms for a validator that ignores formats.
        if schema and "oneOf" in schema:
            schema["anyOf"] = schema.pop("oneOf")
        return schema

    def _get_request_body(self, direction: Direction = "request") -> JsonDict | None:
        operation = self._operation
        if operation.body is None:
            return None
        if operation.body is Upload:
            form = _with_keys({"file": _FILE})
            # Not marked as required: with two media types, openapi-python-client then writes code that cannot run.
            return {"content": {"multipart/form-data": {"schema": form}, ANY_FILE: {"schema": _FILE}}}
        content: JsonDict = {"schema": self._sent(operation.body)}
        if operation.example:
            content["example"] = operation.example
        return {"required": True, "content": {JSON: content}}

    def _sent(self, body: type | tuple[type, ...]) -> JsonDict:
        if isinstance(body, tuple):
            changes, *required = body
            others = [self.resolve_serializer(serializer(), "request").ref for serializer in required]
            return {"allOf": [self._sent(changes), *others]}
        if issubclass(body, Serializer):
            is_partial = self.method == "PATCH" and issubclass(body, ModelSerializer)
            return self.resolve_serializer(body(partial=is_partial), "request").ref
        if issubclass(body, Form):
            # A form takes a number or its text alike.
            return {"type": "object", "properties": {name: {} for name in body.base_fields}, "required": []}
        return self.registry.shapes.any_document() if body is AnyDocument else self.registry.shapes.sent(body)

    def _answered(self, shape: Any) -> JsonDict:
        if get_origin(shape) is list:
            return {"type": "array", "items": self._answered(get_args(shape)[0])}
        if _is_a(shape, Serializer):
            return self.resolve_serializer(shape(), "response").ref
        return self.registry.shapes.answered(shape)

    def _json(self) -> JsonDict:
        answer = self._operation.answer
        if not answer:
            return {}
        shape = self._answered(get_args(answer)[0])
        return {JSON: {"schema": _page_of(shape) if self._is_list_view() else shape}}

    def _get_response_bodies(self, direction: Direction = "response") -> JsonDict:
        operation = self._operation
        content = self._json()
        answers: JsonDict = {}
        if operation.files:
            if content:
                answers["202"] = {"description": "It is being made", "content": content}
            # Generators of clients pass over a media type that they do not know, but give the bytes of this one.
            content = {media: {"schema": _FILE} for media in (operation.files[0], ANY_FILE, *operation.files[1:])}
        for status in operation.statuses:
            answers[str(status)] = {"description": operation.summary, "content": content}
        for status in REFUSALS:
            if self.method != "GET" or status not in _ONLY_OF_CHANGES:
                answers[str(status)] = {"$ref": f"#/components/responses/{status}"}
        return dict(sorted(answers.items()))
