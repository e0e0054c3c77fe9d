from typing import Any

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.roles import Ability
from budgets.register.models import Budget
from budgets.register.views.revisions import find_revision
from budgets.web.api.views import ApiView, FileView
from budgets.web.refusals import WrongStateError
from reports import checking, services
from reports.content import is_approved
from reports.validation import output, validate
from reports.views import pdf_response


class Report(ApiView):
    def get(self, request: Request, pk: int, number: int | None = None) -> HttpResponseBase:
        """That of the revision in force, unless another is named."""
        revision = get_object_or_404(Budget, pk=pk).in_force if number is None else find_revision(pk, number)
        if not revision or not is_approved(revision):
            raise WrongStateError(
                _("No revision of this budget is in force.")
                if number is None
                else _("This revision was not approved, so it has no report.")
            )
        if pdf := services.issued_pdf(revision, language := request.query_params.get("language", "")):
            return pdf_response(pdf, f"report-{revision}", language)
        return Response({"status": "pending"}, 202, headers={"Retry-After": "2"})


class Download(ApiView):
    """A file that a page gives too."""

    page: Any = None

    def get(self, request: Request, **arguments: Any) -> HttpResponseBase:
        return self.page(request, **arguments)


class Check(FileView):
    ability, stores = Ability.READ, False

    def post(self, request: Request) -> Response:
        found = checking.check(self.file()[1])
        report = (own := found.standing) and {
            "number": str(own.revision),
            "budget": own.revision.budget_id,
            "revision": own.revision.number,
            "status": own.revision.status,
            "since": own.since,
        }
        return Response({"verdict": found.verdict, "report": report})


class Validation(ApiView):
    def get(self, request: Request) -> Response:
        return Response(output.as_data(validate()))
