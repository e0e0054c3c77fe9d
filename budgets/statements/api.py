import json
from typing import IO, Any

from django.conf import settings
from django.http import HttpResponse
from django.utils import translation
from django.utils.translation import gettext as _
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.roles import Ability
from budgets.engine import DocumentError
from budgets.engine.messages import Message
from budgets.evidence.api import TableView
from budgets.statements import tables
from budgets.statements.routine_result import MOST_RESULTS
from budgets.statements.services import state_all
from budgets.statements.views import CommonForm
from budgets.tables.reading import read_table
from budgets.tables.writing import xlsx_of
from budgets.web.api.bodies import StrictSerializer, body_of
from budgets.web.api.errors import TooLargeError
from budgets.web.api.policy import read_body
from budgets.web.api.views import ApiView
from budgets.web.downloads import as_download

BATCH_BYTES = 20 * 2**20


class BatchParser(parsers.BaseParser):
    """JSON alone, which may be larger than a document."""

    media_type = "*/*"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            return json.loads(read_body(stream, BATCH_BYTES))
        except (ValueError, RecursionError) as error:
            raise DocumentError.of(
                "syntax", Message("The file cannot be read: {reason}.", reason=str(error)[:200])
            ) from None


class Results(serializers.Field[Any, Any, Any, Any]):
    """Each is checked by itself later, so that a bad one does not stop the others."""

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, list):
            raise serializers.ValidationError(_("A list is needed here."))
        if len(data) > MOST_RESULTS:
            raise TooLargeError({"results": _("At most {most} items are allowed here.").format(most=MOST_RESULTS)})
        return data


class Batch(StrictSerializer):
    results = Results()
    language = serializers.ChoiceField([code for code, _name in settings.LANGUAGES], required=False)


class Statements(ApiView):
    ability, stores, most_bytes = Ability.READ, False, BATCH_BYTES
    parser_classes = (BatchParser,)

    def post(self, request: Request) -> Response:
        body = body_of(request, Batch)
        with translation.override(body.get("language") or translation.get_language()):
            return Response({"results": state_all(body["results"])})


class StatedTable(TableView):
    ability, stores = Ability.READ, False

    def post(self, request: Request) -> HttpResponse:
        if not (common := CommonForm(request.query_params)).is_valid():
            raise serializers.ValidationError({name: list(map(str, own)) for name, own in common.errors.items()})
        table = read_table(self.file()[1], tables.LAYOUT, self.answers)
        return as_download(
            xlsx_of(tables.with_answers(table, tables.state_table(table, common.given()))), "results", "xlsx"
        )
