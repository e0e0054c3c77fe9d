import datetime
from collections.abc import Callable

from django.http.response import HttpResponseBase
from django.urls import path

from budgets.web.api.operations import Operation
from budgets.web.api.views import Download
from budgets.web.downloads import PDF, XLSX
from reports import api, views
from reports.pack import api as packs_api
from reports.pack import views as packs

_REVISION = "budgets/<int:pk>/revisions/<int:number>/"
# Pages and the API give these alike. By name: the address, the view and the description.
_FILES: dict[str, tuple[str, Callable[..., HttpResponseBase], Operation]] = {
    "workbook": (_REVISION + "workbook.xlsx", views.workbook, Operation("The workbook", files=(XLSX,))),
    "draft-report": (
        _REVISION + "draft.pdf",
        views.draft_report,
        Operation("The report of a revision that is not approved", query=api.LANGUAGE_QUERY, files=(PDF,)),
    ),
    "register-file": (
        "register.<str:extension>",
        views.register,
        Operation("The register, as pdf or xlsx", query={"on": datetime.date}, files=(PDF, XLSX)),
    ),
    "pack-file": ("packs/<int:pk>/pack.zip", packs.download, Operation("The pack", files=("application/zip",))),
    "validation-pdf": ("validation.pdf", views.validation_pdf, Operation("The validation report", files=(PDF,))),
}

pages = [
    path(_REVISION + "report.pdf", views.report, name="report"),
    path("reports/", views.overview, name="reports"),
    path("reports/check/", views.check, name="check-report"),
    path("status/<slug:key>/", views.status, name="report-status"),
    path("packs/", packs.new, name="packs"),
    path("packs/<int:pk>/", packs.progress, name="pack"),
    path("validation/", views.validation, name="validation"),
    *(path(route, view, name=name) for name, (route, view, _description) in _FILES.items()),
]
routes = [
    path("budgets/<int:pk>/report.pdf", api.ReportInForce.as_view(), name="report"),
    path(_REVISION + "report.pdf", api.RevisionReport.as_view(), name="revision-report"),
    path("reports/check/", api.Check.as_view(), name="check-report"),
    path("packs/", packs_api.Packs.as_view(), name="packs"),
    path("packs/<int:pk>/", packs_api.PackDetail.as_view(), name="pack"),
    path("validation/", api.Validation.as_view(), name="validation"),
    *(
        path(route, Download.as_view(source=view, file_operation=description), name=name)
        for name, (route, view, description) in _FILES.items()
    ),
]
