from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import views
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.roles import WrongStateError
from budgets.register.models import Budget
from budgets.register.views.revisions import find_revision
from reports import services
from reports.content import is_approved
from reports.views import pdf_response


class Report(views.APIView):
    def get(self, request: Request, pk: int, number: int | None = None) -> HttpResponseBase:
        """That of the revision in force, unless another is named."""
        revision = get_object_or_404(Budget, pk=pk).in_force if number is None else find_revision(pk, number)
        if not revision or not is_approved(revision):
            raise WrongStateError(
                _("No revision of this budget is in force.")
                if number is None
                else _("This revision was not approved, so it has no report.")
            )
        if pdf := services.issued_pdf(revision):
            return pdf_response(pdf, f"report-{revision}")
        return Response({"status": "pending"}, 202, headers={"Retry-After": "2"})
