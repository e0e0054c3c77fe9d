"""drf-spectacular maps serializers, filters and paths. The table of operations says the rest."""

import re
from typing import Any

from django.urls import resolve
from drf_spectacular.openapi import AutoSchema

from budgets.web.api.views import ApiView
from labuncert.openapi.shapes import FILE, TEXT, Schema, having, list_of, page_of, ref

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


class FromTable(AutoSchema):
    @property
    def _name(self) -> str:
        return f"{self.method.lower()} {resolve(re.sub('{.*?}', '1', self.path)).url_name}"

    @property
    def _operation(self) -> Any:
        # Imported here: it needs every view, and the views need this class.
        from labuncert.openapi.operations import OPERATIONS

        return OPERATIONS[self._name]

    def _shape(self, shape: Any, direction: Any) -> Schema:
        if isinstance(shape, dict):
            return shape
        if isinstance(shape, tuple):
            return {"allOf": [self._shape(shape[0], direction), self.resolve_serializer(shape[1](), direction).ref]}
        return self.resolve_serializer(shape(partial=direction == "request" and self.method == "PATCH"), direction).ref

    def get_operation_id(self) -> str:
        return re.sub("[ -]", "_", self._name)

    def get_summary(self) -> str:
        return self._operation.summary

    def get_description(self, *_place: str) -> str:
        return ""

    def get_auth(self) -> list[Any]:
        return [{"token": []}]

    def _is_list_view(self, serializer: Any = None) -> bool:
        return self._operation.many == "page"

    def _get_parameters(self) -> list[Any]:
        own = [{"in": "query", "name": name, "schema": schema} for name, schema in self._operation.query.items()]
        view: Any = self.view
        if self.method != "GET" and view.stores:
            has_state = type(view).state is not ApiView.state and not self._name.endswith("-list")
            own += [
                {"in": "header", "name": name, "schema": TEXT}
                for name in ["Idempotency-Key", *["If-Match"] * has_state]
            ]
        # The filters' own descriptions are in whichever language was active as they were imported.
        found = [
            {key: part for key, part in each.items() if key != "description"} for each in super()._get_parameters()
        ]
        return [*found, *own]

    def _get_request_body(self, direction: str = "request") -> Any:
        own = self._operation
        if own.body is FILE:
            content = {
                "multipart/form-data": {"schema": having(file=FILE)},
                "application/octet-stream": {"schema": FILE},
            }
            return {"required": True, "content": content}
        example = {"example": own.example} if own.example else {}
        return own.body and {
            "required": True,
            "content": {JSON: {"schema": self._shape(own.body, "request"), **example}},
        }

    def _get_response_bodies(self, direction: str = "response") -> Any:
        own = self._operation
        if isinstance(own.answer, list):
            content = {media: {"schema": FILE} for media in own.answer}
        else:
            shape = self._shape(own.answer, "response")
            content = {JSON: {"schema": {"page": page_of(shape), "list": list_of(shape)}.get(own.many, shape)}}
        answers = {str(status): {"description": own.summary, "content": content} for status in own.statuses}
        if own.pending:
            answers["202"] = {"description": "It is being made", "content": {JSON: {"schema": own.pending}}}
        refusals = [status for status in REFUSALS if self.method != "GET" or status not in (412, 422)]
        return answers | {str(status): {"$ref": f"#/components/responses/{status}"} for status in refusals}


def refusals() -> dict[str, Any]:
    content = {JSON: {"schema": ref("Errors")}}
    return {str(status): {"description": text, "content": content} for status, text in REFUSALS.items()}
