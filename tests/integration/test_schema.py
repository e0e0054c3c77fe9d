import copy
import gzip
import json

import jsonschema
import pytest
import schemathesis
from django.core.wsgi import get_wsgi_application
from django.db import transaction
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from budgets.access.tokens import issue_token
from labuncert.environment import ROOT
from labuncert.management.commands.store_schema import STORED
from labuncert.openapi.breaks import breaks
from labuncert.openapi.views import schema_text
from tests.documents import cases

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]


@pytest.fixture
def schema():
    return json.loads(schema_text())


def test_the_stored_schema_is_todays_and_nothing_breaks_it(schema):
    stored = json.loads(STORED.read_bytes())
    assert breaks(stored, schema) == []
    assert stored == schema, "Run ./run manage store_schema"


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/releases/*/openapi.json.gz")), ids=lambda path: path.parent.name
)
def test_a_releases_schema_loses_nothing(path, schema):
    released = json.loads(gzip.decompress(path.read_bytes()))
    assert breaks(released, schema) == []
    assert released["components"]["schemas"].keys() <= schema["components"]["schemas"].keys()
    for route, methods in released["paths"].items():
        for method, operation in methods.items():
            assert schema["paths"][route][method]["operationId"] == operation["operationId"]


def test_no_field_takes_its_range_from_sqlite(schema):
    widest = {
        (shape, name)
        for shape, described in schema["components"]["schemas"].items()
        for name, field in described.get("properties", {}).items()
        if field.get("maximum") == 2**63 - 1
    }
    # An id has 64 bits in every database.
    assert widest == {("BulkResultRequest", "series"), ("LimitsBodyRequest", "corrects")}


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("change", "is_break"),
    [
        (lambda paths, shapes: paths.pop("/api/v1/me/"), True),
        (lambda paths, shapes: shapes["Stated"]["properties"].pop("line"), True),
        (lambda paths, shapes: shapes["Budget"]["properties"].update(id={"type": "string"}), True),
        (lambda paths, shapes: shapes["DocAsked"]["required"].append("unit"), True),
        (lambda paths, shapes: shapes["DocAsked"]["properties"]["rule"]["enum"].pop(), True),
        (lambda paths, shapes: shapes["DocComponent"]["properties"].pop("half_width"), True),
        (lambda paths, shapes: paths["/api/v1/budgets/"]["get"]["parameters"].pop(), True),
        (lambda paths, shapes: shapes["DocRounding"]["properties"]["digits"]["anyOf"].pop(), True),
        (lambda paths, shapes: shapes["PointResult"]["properties"].pop("label"), True),
        (lambda paths, shapes: shapes["Stated"]["properties"].update(new={}), False),
        (lambda paths, shapes: shapes["DocAsked"]["properties"]["rule"]["enum"].append("new"), False),
    ],
)
def test_what_counts_as_a_break(change, is_break, schema):
    changed = copy.deepcopy(schema)
    change(changed["paths"], changed["components"]["schemas"])
    assert bool(breaks(schema, changed)) == is_break


def test_every_reference_document_fits_the_json_schema(client):
    validator = jsonschema.Draft202012Validator(client.get("/api/v1/schema/document.json").json())
    for path in cases("*/*.json"):
        if "expect" in (case := json.loads(path.read_bytes())) and "document" in case:
            assert validator.is_valid(case["document"]), path.stem
    assert not validator.is_valid({"format": "labuncert/1", "kind": "result", "value": 1, "u": -1})


@pytest.fixture
def register(api, people, budget_in, procedure, monkeypatch, schema):
    """One of each thing, made from the schema's own examples. It gives their ids, by their routes' first words."""
    monkeypatch.setattr("reports.validation.EXAMPLES", {"ri-6-2-flask": ("", "")})
    ids = {"procedures": procedure.pk, "budgets": budget_in("approved").pk, "users": people["auditor"].pk}
    for route in ("items", "certificates", "studies", "qc", "qc-results", "rounds", "simulations"):
        example = schema["paths"][f"/api/v1/{route}/"]["post"]["requestBody"]["content"]["application/json"]["example"]
        ids[route] = api("analyst", "POST", f"{route}/", with_ids(example, ids)).json()["id"]
    ids["packs"] = api("analyst", "POST", "packs/", {"procedures": [procedure.pk]}).json()["id"]
    return ids


def with_ids(body, ids):
    owners = {"procedure": "procedures", "item": "items", "series": "qc"}
    if isinstance(body, dict):
        return {
            key: ids[owners[key]] if key in owners and type(value) is int else with_ids(value, ids)
            for key, value in body.items()
        }
    return [with_ids(value, ids) for value in body] if isinstance(body, list) else body


@pytest.mark.pdf
def test_no_500_and_no_answer_off_the_schema(register, people, schema, whole_requests):
    application, answered = get_wsgi_application(), set()
    tokens = {role: issue_token(people[role], actor=None) for role in ("manager", "administrator")}
    loaded = schemathesis.openapi.from_dict(schema)
    loaded.app = application

    def check(case):
        first = case.path.split("/")[3]
        for name, value in {"id": register.get(first, 1), "number": 1, "extension": "xlsx", "kind": "control"}.items():
            if name in (case.path_parameters or {}):
                case.path_parameters[name] = value
        case.body = with_ids(case.body, register)
        role = "administrator" if first in ("users", "laboratory") else "manager"
        with transaction.atomic():
            answer = case.call_and_validate(headers={"Authorization": f"Token {tokens[role]}"}, checks=CHECKS)
            transaction.set_rollback(True)
        answered.update([case.operation.label] * (answer.status_code < 300))

    operations = [parsed.ok() for parsed in loaded.get_all_operations()]
    for operation in operations:
        definition = schema["paths"][operation.path][operation.method]
        example = definition.get("requestBody", {}).get("content", {}).get("application/json", {}).get("example")
        path = dict.fromkeys(("id", "number", "extension", "kind", "key"), "1")
        body = {"body": example, "media_type": "application/json"} if example else {}
        check(
            operation.Case(
                path_parameters={key: value for key, value in path.items() if f"{{{key}}}" in operation.path}, **body
            )
        )
        for mode in () if operation.path.endswith(".pdf") else schemathesis.GenerationMode:
            few = settings(max_examples=4, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
            few(given(case=operation.as_strategy(generation_mode=mode))(lambda case: check(case)))()
    assert len(answered) > 0.7 * len(operations)
