"""JSON Schemas of the answers that no serializer describes, and of documents."""

from typing import Any

from pydantic.json_schema import models_json_schema

from budgets.engine.document.budget import Budget
from budgets.engine.document.stating import SingleResult
from budgets.engine.studies.registry import STUDIES
from budgets.register.models import Cause, Job, Status
from budgets.statements.routine_result import Asked

Schema = dict[str, Any]
TEXT, WHOLE, NUMBER, FLAG, MAPPING = ({"type": name} for name in ("string", "integer", "number", "boolean", "object"))
MOMENT, DAY, FILE = ({"type": "string", "format": name} for name in ("date-time", "date", "binary"))
_KEYWORDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


def ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def having(optional: dict[str, Schema] | None = None, /, **required: Schema) -> Schema:
    return {"type": "object", "properties": required | (optional or {}), "required": list(required)}


def list_of(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def or_null(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


def one_of(*words: str) -> Schema:
    return {"type": "string", "enum": list(words)}


def page_of(items: Schema) -> Schema:
    return having(count=WHOLE, next=or_null(TEXT), previous=or_null(TEXT), results=list_of(items))


def _respelt(schema: Any) -> Any:
    """pydantic leaves a bound under its own name where it follows a validator."""
    if isinstance(schema, dict):
        return {_KEYWORDS.get(key, key): _respelt(own) for key, own in schema.items()}
    return [_respelt(own) for own in schema] if isinstance(schema, list) else schema


def documents(template: str = "#/components/schemas/Doc{model}") -> tuple[Schema, dict[str, Schema]]:
    """Any document, and by their names the parts that it refers to."""
    kinds: list[Any] = [Budget, SingleResult, *dict.fromkeys(STUDIES.values())]
    tops, whole = models_json_schema([(kind, "validation") for kind in (*kinds, Asked)], ref_template=template)
    note = "A labuncert/1 document. Any number may also be text, with a decimal comma or point."
    return {"description": note, "anyOf": [tops[kind, "validation"] for kind in kinds]}, _respelt(whole["$defs"])


_FIGURE, _WARNINGS = or_null(NUMBER), list_of(having({"accepted": TEXT}, code=TEXT, message=TEXT, params=MAPPING))
_STATEMENT = having({"interval": list_of(TEXT)}, value=TEXT, expanded=or_null(TEXT), concise=or_null(TEXT))
_COVERAGE = having(
    probability=NUMBER, below=NUMBER, above=NUMBER, verdict=one_of("holds", "lopsided", "short"), k_needed=_FIGURE
)
_DECISION = or_null(one_of("pass", "conditional_pass", "conditional_fail", "fail"))
_OF_REVISION = {"budget": WHOLE, "revision": WHOLE}
_BY = {"by": TEXT, "at": MOMENT}
_STATUS = one_of(*Status.values)
_SUMMARY = {
    **_OF_REVISION,
    "title": TEXT,
    "status": _STATUS,
    "submitted_at": or_null(MOMENT),
    "decision": or_null(having(**_BY, approved=FLAG, comment=TEXT, meaning=TEXT, content_hash=TEXT)),
    "withdrawal": or_null(having(**_BY, reason=TEXT)),
}
_TOKEN = {"key": TEXT, "name": TEXT, "read_only": FLAG, "created_at": MOMENT, "valid_until": or_null(DAY)}

ANSWERS = {
    "Problem": having(code=TEXT, path=TEXT, message=TEXT),
    "Errors": having({"question": having(option=TEXT, choices=list_of(TEXT))}, errors=list_of(ref("Problem"))),
    "Calculated": {
        "description": "A document's result. Its other fields depend on the kind of document: see the format.",
        **having(
            dict.fromkeys(("value", "dof", "k", "expanded"), _FIGURE)
            | {"statement": or_null(_STATEMENT), "coverage_check": _COVERAGE},
            u=_FIGURE,
            warnings=_WARNINGS,
        ),
    },
    "Job": having(state=one_of(*Job.State.values), percent=WHOLE, error=or_null(TEXT), hindrance=or_null(TEXT)),
    "Flag": having(
        **_OF_REVISION,
        id=WHOLE,
        cause=one_of(*Cause.values),
        reason=TEXT,
        link=TEXT,
        raised_at=MOMENT,
        expanded_today=_FIGURE,
        accepted=or_null(having(**_BY, reason=TEXT)),
    ),
    "Budget": having(
        id=WHOLE,
        procedure=WHOLE,
        title=TEXT,
        status=_STATUS,
        revision=WHOLE,
        revision_in_force=or_null(WHOLE),
        document=MAPPING,
        result=or_null(ref("Calculated")),
        flags=list_of(ref("Flag")),
        monte_carlo_job=or_null(ref("Job")),
        report_job=or_null(ref("Job")),
    ),
    "RevisionSummary": having(**_SUMMARY),
    "Revision": having(
        **_SUMMARY,
        document=MAPPING,
        result=or_null(ref("Calculated")),
        compared_with=or_null(WHOLE),
        changes=list_of(having(part=TEXT, effect=TEXT, fields=list_of(having(field=TEXT, before=TEXT, after=TEXT)))),
        flags=list_of(ref("Flag")),
        comments=list_of(having(**_BY, symbol=TEXT, text=TEXT)),
        used_by=list_of(having(**_OF_REVISION)),
    ),
    "Stated": having(
        {"reporting_limit": NUMBER},
        bound=or_null(one_of("<", "≤", ">", "≥")),
        biases=list_of(having(symbol=TEXT, bias=NUMBER, relative=FLAG, unit=TEXT, treatment=TEXT)),
        id={},
        procedure=TEXT,
        unit=TEXT,
        value=NUMBER,
        matrix=TEXT,
        below_reporting_limit=FLAG,
        **dict.fromkeys(
            ("u", "dof", "k", "probability", "printed_probability", "expanded", "cmc", "reported"), _FIGURE
        ),
        statement=_STATEMENT,
        interval=or_null(list_of(NUMBER)),
        bounded_statement=or_null(having(value=TEXT, interval=list_of(TEXT))),
        decision=_DECISION,
        conformance_probability=_FIGURE,
        guard_band=_FIGURE,
        line=TEXT,
        **_OF_REVISION,
        report_number=TEXT,
        flags=list_of(having(id=WHOLE, cause=one_of(*Cause.values), reason=TEXT)),
        warnings=_WARNINGS,
    ),
    "NotStated": having(id={}, errors=list_of(ref("Problem"))),
    "Claims": having(
        procedure=WHOLE,
        code=TEXT,
        name=TEXT,
        budgets=list_of(
            having(
                **_OF_REVISION,
                matrix=TEXT,
                statements=list_of(having(covers=TEXT, uncertainty=TEXT)),
                next_review=DAY,
                flags=list_of(ref("Flag")),
            )
        ),
    ),
    "Simulation": having(id=WHOLE, job=ref("Job"), result=or_null(ref("Calculated"))),
    "Pack": having(id=WHOLE, procedures=list_of(WHOLE), size=or_null(WHOLE), sha256=or_null(TEXT), job=ref("Job")),
    "Token": having({"token": or_null(TEXT)}, **_TOKEN),
    "Judged": having(id=WHOLE, series=WHOLE, state=TEXT, signals=list_of(TEXT)),
    "Checked": having(
        verdict=one_of("issued", "altered", "unknown"),
        report=or_null(having(**_OF_REVISION, number=TEXT, status=_STATUS, since=MOMENT)),
    ),
    "Validation": having(
        verdict=one_of("passed", "failed"),
        at=MOMENT,
        versions=MAPPING,
        checked=WHOLE,
        figures=list_of(having(source=TEXT, path=TEXT, printed=or_null(TEXT), ours={}, verdict=TEXT, note=TEXT)),
    ),
}
