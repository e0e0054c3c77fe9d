import json
from typing import IO, Annotated, Any, ClassVar

from django.conf import settings
from django.http import HttpResponse
from django.utils import translation
from django.utils.translation import gettext as _
from pydantic import Field
from rest_framework import parsers, serializers
from rest_framework.request import Request
from typing_extensions import TypedDict

from budgets.access.roles import Ability
from budgets.engine import DocumentError
from budgets.engine.json_data import Json
from budgets.engine.messages import Message
from budgets.statements import tables
from budgets.statements.answers import NotStated, Stated
from budgets.statements.routine_result import MOST_RESULTS, Asked
from budgets.statements.services import state_all
from budgets.statements.views import CommonForm
from budgets.tables.reading import read_table
from budgets.tables.writing import xlsx_of
from budgets.web.api.bodies import StrictSerializer, UncheckedField, body_of
from budgets.web.api.errors import TooLargeError
from budgets.web.api.operations import Answer, Upload, operation
from budgets.web.api.policy import read_body
from budgets.web.api.views import ApiView, TableView
from budgets.web.downloads import XLSX, as_download

BATCH_BYTES = 20 * 2**20


class BatchParser(parsers.BaseParser):
    """JSON alone, which may be larger than a document."""

    media_type = "*/*"

    def parse(self, stream: IO[bytes], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            return json.loads(read_body(stream, BATCH_BYTES))
        except (ValueError, RecursionError) as error:
            raise DocumentError.of(
                "syntax", Message("The file cannot be read: {reason}.", reason=str(error)[:200])
            ) from None


class Results(UncheckedField):
    """Each is checked by itself later, so that a bad one does not stop the others."""

    def to_internal_value(self, data: Json) -> Json:
        if not isinstance(data, list):
            raise serializers.ValidationError(_("A list is needed here."))
        if len(data) > MOST_RESULTS:
            raise TooLargeError({"results": _("At most {most} items are allowed here.").format(most=MOST_RESULTS)})
        return data


class Batch(StrictSerializer):
    sent_as: ClassVar = {"results": Annotated[list[Asked], Field(max_length=MOST_RESULTS)]}
    results = Results()
    language = serializers.ChoiceField([code for code, _name in settings.LANGUAGES], required=False)


class StatementsData(TypedDict):
    """An answer for each routine result, in their order."""

    results: list[Stated | NotStated]


class Statements(ApiView):
    ability = Ability.READ
    stores = False
    most_bytes = BATCH_BYTES
    parser_classes = (BatchParser,)

    @operation(
        "U and a decision for each routine result",
        body=Batch,
        example={
            "results": [
                {"id": "A-17", "procedure": "ДЕМО-08", "value": 0.5, "limits": {"upper": 1}, "rule": "non_binary"}
            ]
        },
    )
    def post(self, request: Request) -> Answer[StatementsData]:
        body = body_of(request, Batch)
        with translation.override(body.get("language") or translation.get_language()):
            return Answer({"results": state_all(body["results"])})


class StatedTable(TableView):
    ability = Ability.READ
    stores = False

    @operation(
        "A table of results, with U added",
        body=Upload,
        query=TableView.QUERY | dict.fromkeys(CommonForm.base_fields, str),
        files=(XLSX,),
    )
    def post(self, request: Request) -> HttpResponse:
        common = CommonForm(request.query_params)
        if not common.is_valid():
            raise serializers.ValidationError({name: list(map(str, errors)) for name, errors in common.errors.items()})
        table = read_table(self.file()[1], tables.LAYOUT, self.answers)
        return as_download(
            xlsx_of(tables.with_answers(table, tables.state_table(table, common.filled_fields()))), "results", "xlsx"
        )
