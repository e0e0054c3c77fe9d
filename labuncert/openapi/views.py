"""The schema and its page hold nothing of the register, so they need no account."""

import json
from functools import cache
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import path
from django.utils import translation
from django.views.decorators.http import require_safe
from rest_framework.utils.encoders import JSONEncoder

from labuncert.openapi import shapes
from labuncert.openapi.inspector import refusals

_ABOUT = (
    "A register of measurement uncertainty. Send `Authorization: Token KEY`. Messages follow `Accept-Language`: "
    "ru, kk or en. The examples work on the demonstration (`./run demo`)."
)


@cache
def schema_text() -> str:
    from drf_spectacular.generators import SchemaGenerator

    with translation.override("en"):
        schema: Any = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
        document, parts = shapes.documents()
        schema["info"]["description"] = _ABOUT
        own = {**shapes.ANSWERS, "Document": document, **{f"Doc{name}": part for name, part in parts.items()}}
        token = {"type": "apiKey", "in": "header", "name": "Authorization", "description": "Token KEY"}
        schemas = schema["components"]["schemas"]
        if shared := schemas.keys() & own.keys():
            raise ValueError(f"Two shapes have one name: {shared}")
        schema["components"] = {"schemas": schemas | own, "responses": refusals(), "securitySchemes": {"token": token}}
        return json.dumps(schema, cls=JSONEncoder, ensure_ascii=False)


@login_not_required
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(schema_text(), content_type="application/json")


@login_not_required
@require_safe
def document_schema(request: HttpRequest) -> HttpResponse:
    document, parts = shapes.documents("#/$defs/{model}")
    return JsonResponse({"$schema": "https://json-schema.org/draft/2020-12/schema", **document, "$defs": parts})


@login_not_required
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api_docs.html")


routes = [
    path("schema/", schema, name="schema"),
    path("schema/document.json", document_schema, name="document-schema"),
    path("docs/", docs, name="docs"),
]
