"""The REST route that lists the templates."""

from rest_framework.request import Request
from rest_framework.response import Response

from budgets.authoring.templates.catalogue import TEMPLATES
from budgets.web.api.views import ApiView


class Templates(ApiView):
    def get(self, request: Request) -> Response:
        return Response(
            [{"key": key, "source": own.source, "document": own.document()} for key, own in TEMPLATES.items()]
        )
