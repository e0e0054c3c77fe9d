from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import views
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.access.roles import WrongStateError
from budgets.register.models import Budget
from reports import services
from reports.views import pdf_response


class ReportInForce(views.APIView):
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        if not (revision := get_object_or_404(Budget, pk=pk).in_force):
            raise WrongStateError(_("No revision of this budget has been approved, so it has no report."))
        if pdf := services.issued_pdf(revision):
            return pdf_response(pdf, f"report-{revision}")
        return Response({"status": "pending"}, 202, headers={"Retry-After": "2"})
