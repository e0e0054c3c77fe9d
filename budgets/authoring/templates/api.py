"""The REST route that lists the templates."""

from collections.abc import Mapping
from typing import Any

from rest_framework.request import Request
from typing_extensions import TypedDict

from budgets.authoring.templates.catalogue import TEMPLATES
from budgets.web.api.operations import Answer, operation
from budgets.web.api.views import ApiView


class TemplateData(TypedDict):
    """A budget to start from, and where its model comes from."""

    key: str
    source: str
    document: Mapping[str, Any]


class Templates(ApiView):
    @operation("Templates to start from")
    def get(self, request: Request) -> Answer[list[TemplateData]]:
        return Answer(
            [
                {"key": key, "source": str(template.source), "document": template.document()}
                for key, template in TEMPLATES.items()
            ]
        )
