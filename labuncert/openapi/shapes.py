"""JSON Schemas of Python types: of documents, which are sent, and of the typed data that views answer with."""

from itertools import groupby
from typing import Any

from pydantic import BaseModel, TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema
from typing_extensions import TypeForm

from budgets.engine.document.budget import Budget
from budgets.engine.document.stating import SingleResult
from budgets.engine.json_data import JsonDict
from budgets.engine.studies.registry import KINDS
from budgets.statements.routine_result import Asked

DOCUMENTS: tuple[type[BaseModel], ...] = (Budget, SingleResult, *(kind.keys for kind in KINDS.values()))
_ANY_DOCUMENT = "A labuncert/1 document. Any number may also be text, with a decimal comma or point."
_COMPONENTS = "#/components/schemas/"
_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


class _DocumentSchemas(GenerateJsonSchema):
    def literal_schema(self, schema: core_schema.LiteralSchema) -> JsonSchemaValue:
        """Generators of clients refuse an enum that mixes types."""
        by_type = [list(choices) for _type, choices in groupby(schema["expected"], type)]
        if len(by_type) == 1:
            return super().literal_schema(schema)
        return {"anyOf": [self.literal_schema(core_schema.literal_schema(choices)) for choices in by_type]}

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        """They also refuse a section as a default. The section's own keys have the same defaults."""
        described = super().default_schema(schema)
        if isinstance(described.get("default"), dict):
            del described["default"]
        return described

    def generate_inner(self, schema: Any) -> JsonSchemaValue:
        """pydantic leaves a bound under its own name where it follows a validator."""
        return {_BOUNDS.get(key, key): value for key, value in super().generate_inner(schema).items()}


class _SentSchemas(_DocumentSchemas):
    def normalize_name(self, name: str) -> str:
        """A document's `Budget` and the register's are different things."""
        return f"Doc{super().normalize_name(name)}"


class _AnsweredSchemas(GenerateJsonSchema):
    def normalize_name(self, name: str) -> str:
        """`BudgetData` has its ending only to differ from the model `Budget`."""
        return super().normalize_name(name).removesuffix("Data")

    def typed_dict_schema(self, schema: core_schema.TypedDictSchema) -> JsonSchemaValue:
        """A client takes the first form of a union that fits, so a study's result must name its own kind."""
        described = super().typed_dict_schema(schema)
        for kind in KINDS.values():
            if kind.result is schema.get("cls"):
                described["properties"]["kind"] = {"type": "string", "const": kind.name}
        return described

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


class Shapes:
    """Gives the schemas of types, and collects by name the parts that they refer to."""

    def __init__(self) -> None:
        self.parts: dict[str, JsonDict] = {}

    def sent(self, shape: TypeForm[Any]) -> JsonDict:
        return self._schema(shape, _SentSchemas)

    def answered(self, shape: TypeForm[Any]) -> JsonDict:
        return self._schema(shape, _AnsweredSchemas)

    def any_document(self) -> JsonDict:
        self._add("Document", {"description": _ANY_DOCUMENT, "anyOf": [self.sent(kind) for kind in DOCUMENTS]})
        return {"$ref": _COMPONENTS + "Document"}

    def _schema(self, shape: TypeForm[Any], generator: type[GenerateJsonSchema]) -> JsonDict:
        schemas, parts = TypeAdapter.json_schemas(
            [(None, "validation", TypeAdapter(shape))], ref_template=_COMPONENTS + "{model}", schema_generator=generator
        )
        for name, part in parts.get("$defs", {}).items():
            # A generated client names its classes by titles, so no two may be the same.
            self._add(name, {**part, "title": name})
        return schemas[None, "validation"]

    def _add(self, name: str, part: JsonDict) -> None:
        if self.parts.setdefault(name, part) != part:
            raise ValueError(f"Two shapes have the name {name}")


def document_schema() -> JsonDict:
    """A schema that stands alone, for an editor of JSON or YAML."""
    models: list[tuple[type[BaseModel], JsonSchemaMode]] = [(kind, "validation") for kind in DOCUMENTS]
    models.append((Asked, "validation"))
    schemas, parts = models_json_schema(models, schema_generator=_DocumentSchemas)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "description": _ANY_DOCUMENT,
        "anyOf": [schemas[kind, "validation"] for kind in DOCUMENTS],
        **parts,
    }
