"""The schema and its page hold nothing of the register, so they need no account."""

import json
from functools import cache

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import path
from django.utils import translation
from django.views.decorators.http import require_safe
from rest_framework.utils.encoders import JSONEncoder

from budgets.web.api.errors import ErrorsData
from labuncert.openapi import shapes
from labuncert.openapi.inspector import JSON, REFUSALS, Registry

_ABOUT = (
    "A register of measurement uncertainty. Send `Authorization: Token KEY`. Messages follow `Accept-Language`: "
    "ru, kk or en. The examples work on the demonstration (`./run demo`)."
)


@cache
def schema_text() -> str:
    from drf_spectacular.generators import SchemaGenerator

    generator = SchemaGenerator()
    generator.registry = registry = Registry()
    with translation.override("en"):
        schema = generator.get_schema(public=True)
    schema["info"]["description"] = _ABOUT
    refusal = {JSON: {"schema": registry.shapes.answered(ErrorsData)}}
    of_serializers, of_types = schema["components"]["schemas"], dict(sorted(registry.shapes.parts.items()))
    if repeated := of_serializers.keys() & of_types.keys():
        raise ValueError(f"Two shapes have one name: {repeated}")
    schema["components"] = {
        "schemas": of_serializers | of_types,
        "responses": {str(status): {"description": text, "content": refusal} for status, text in REFUSALS.items()},
        "securitySchemes": {
            "token": {"type": "apiKey", "in": "header", "name": "Authorization", "description": "Token KEY"}
        },
    }
    return json.dumps(schema, cls=JSONEncoder, ensure_ascii=False)


@login_not_required
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(schema_text(), content_type="application/json")


@login_not_required
@require_safe
def document_schema(request: HttpRequest) -> HttpResponse:
    return JsonResponse(shapes.document_schema())


@login_not_required
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api_docs.html")


routes = [
    path("schema/", schema, name="schema"),
    path("schema/document.json", document_schema, name="document-schema"),
    path("docs/", docs, name="docs"),
]
