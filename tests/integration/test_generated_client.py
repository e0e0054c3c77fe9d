"""A client that openapi-python-client makes of the schema, used as a LIMS would use it."""

import datetime
import importlib
import json
import subprocess
import sys
from types import SimpleNamespace

import httpx
import jsonschema
import pytest
from django.core.wsgi import get_wsgi_application

from budgets.access.tokens import issue_token
from budgets.engine import evaluate
from budgets.engine.studies.registry import KINDS
from labuncert.management.commands.store_schema import STORED
from tests.documents import PASSWORD, cases

SCHEMA = json.loads(STORED.read_bytes())
CASES = {path.stem: json.loads(path.read_bytes()) for path in cases("*/*.json")}
DOCUMENTS = {name: case["document"] for name, case in CASES.items() if {"document", "expect"} <= case.keys()}
DOCUMENTS["result-with-k-alone"] = {"format": "labuncert/1", "kind": "result", "value": 1, "u": 0.1, "k": 3}


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("generated")
    # Its hooks only format the code.
    (folder / "config.json").write_text('{"post_hooks": []}')
    options = ["--path", STORED, "--config", "config.json", "--output-path", "lims", "--meta", "none"]
    command = [sys.executable, "-m", "openapi_python_client", "generate", *options, "--fail-on-warning"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        operations = {
            path.stem: importlib.import_module(f"lims.api.{path.parent.name}.{path.stem}")
            for path in folder.glob("lims/api/*/[!_]*.py")
        }
        package = importlib.import_module("lims")
        yield SimpleNamespace(package=package, models=importlib.import_module("lims.models"), operations=operations)


@pytest.fixture
def call(generated, people, whole_requests):
    """call("analyst", "post_budgets", body=…) gives the client's own parsed answer."""

    def as_role(role, operation, *path, **arguments):
        client = generated.package.AuthenticatedClient(
            "http://testserver",
            issue_token(people[role], actor=None),
            prefix="Token",
            raise_on_unexpected_status=True,
            httpx_args={"transport": httpx.WSGITransport(get_wsgi_application())},
        )
        return generated.operations[operation].sync(*path, client=client, **arguments)

    return as_role


def test_it_has_every_operation(generated):
    described = {operation["operationId"] for methods in SCHEMA["paths"].values() for operation in methods.values()}
    assert generated.operations.keys() == described
    assert {"post_statements", "post_evaluate", "post_budgets", "patch_budget"} <= described


def test_a_budget_is_written_and_approved_and_gives_a_statement(generated, call, procedure, work):
    models = generated.models
    component = models.DocComponent(distribution=models.DocComponentDistributionType0.NORMAL, u=0.05, relative=True)
    document = models.DocBudget(
        format_="labuncert/1",
        kind="budget",
        measurand=models.DocMeasurand(symbol="c", unit="mg/L"),
        model=["c = x"],
        inputs=[models.DocInput(symbol="x", value=1, unit="mg/L", components=[component])],
        coverage=models.DocCoverage(k=2),
        rounding=models.DocRounding(digits="gost"),
        scope=models.DocScope(apply=models.DocScopeApply.RELATIVE, range_=[0.1, 10]),
        monte_carlo=models.DocMonteCarlo(trials=20_000),
    )
    assert call("auditor", "post_evaluate", body=document).inputs["x"].u == pytest.approx(0.05)
    budget = call("analyst", "post_budgets", body=models.NewBudgetBodyRequest(document, procedure.pk))
    assert budget.result.expanded == pytest.approx(0.1)
    call("analyst", "post_submit", budget.id)
    work()
    approved = call("manager", "post_approve", budget.id, body=models.ApprovalBodyRequest(password=PASSWORD))
    assert approved.status is models.Status.APPROVED

    results = [
        models.DocAsked(procedure=procedure.code, value="2,5", id="A-1", limits=models.DocLimits(upper=2)),
        models.DocAsked(procedure=procedure.code, value=50),
    ]
    stated, refused = call("auditor", "post_statements", body=models.BatchRequest(results)).results
    assert (stated.id, stated.expanded, stated.decision.value) == ("A-1", pytest.approx(0.25), "fail")
    assert (stated.statement.value, stated.statement.expanded) == ("2.50", "0.25")
    assert [problem.code for problem in refused.errors] == ["out_of_range"]
    assert call("auditor", "get_workbook", budget.id, 1).payload.read(2) == b"PK"


def test_each_study_is_read_as_its_own_kind(generated, call, procedure):
    for name, document in {document["kind"]: document for document in DOCUMENTS.values()}.items():
        if name in KINDS:
            keys = getattr(generated.models, f"Doc{KINDS[name].keys.__name__}").from_dict(document)
            body = generated.models.StudyRequest(procedure.pk, keys)
            body["conditions"] = "intermediate"
            assert type(call("analyst", "post_study_list", body=body).result).__name__ == KINDS[name].result.__name__


def test_typed_bodies_of_other_routes(generated, call, people, procedure):
    models = generated.models
    single = models.DocSingleResult("labuncert/1", "result", 9.2, 0.25, limits=models.DocLimits(upper=10))
    assert call("auditor", "post_evaluate", body=single).decision.value == "pass"
    item = call("analyst", "post_item_list", body=models.ItemRequest("Весы"))
    entries = [models.DocCertifiedUncertainty(expanded=0.1, k=2)]
    certificate = models.CertificateRequest(item.id, "2", "ЦСМ", datetime.date(2026, 1, 1), entries)
    assert call("analyst", "post_certificate_list", body=certificate).entries[0]["expanded"] == 0.1
    cmc = models.CapabilityBodyRequest("Новая область", models.DocCapability(expanded=0.05))
    assert call("manager", "post_cmc", procedure.pk, body=cmc).cmc["expanded"] == 0.05
    password = models.PasswordBodyRequest("Another long password")
    assert call("administrator", "post_password", people["auditor"].pk, body=password).username == "auditor"


def test_every_default_fits_its_own_schema():
    for name, shape in SCHEMA["components"]["schemas"].items():
        for key, schema in shape.get("properties", {}).items():
            if "default" in schema:
                assert jsonschema.Draft202012Validator({**SCHEMA, **schema}).is_valid(schema["default"]), (name, key)


def with_defaults(data, schema):
    """As a generated client sends it: with every default that the schema names."""
    for form in schema.get("anyOf", ()):
        data = with_defaults(data, form)
    if "$ref" in schema:
        return with_defaults(data, SCHEMA["components"]["schemas"][schema["$ref"].rpartition("/")[2]])
    if isinstance(data, list) and "items" in schema:
        return [with_defaults(item, schema["items"]) for item in data]
    if not isinstance(data, dict):
        return data
    keys = schema.get("properties", {})
    others = schema.get("additionalProperties") if isinstance(schema.get("additionalProperties"), dict) else {}
    defaults = {key: keys[key]["default"] for key in keys if "default" in keys[key]}
    return defaults | {key: with_defaults(value, keys.get(key, others)) for key, value in data.items()}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_sending_the_schemas_defaults_changes_no_result(name):
    document = DOCUMENTS[name]
    if document.get("monte_carlo"):
        document["monte_carlo"]["trials"] = 4096
    shape = "SingleResult" if document["kind"] == "result" else document["kind"].title().replace("_", "")
    assert evaluate(with_defaults(document, {"$ref": f"/Doc{shape}"})) == evaluate(document)
