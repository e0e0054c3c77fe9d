from collections.abc import Callable

from django.http.response import HttpResponseBase
from django.urls import path

from reports import api, views
from reports.pack import views as packs

_REVISION = "budgets/<int:pk>/revisions/<int:number>/"
_FILES: dict[str, tuple[str, Callable[..., HttpResponseBase]]] = {
    "workbook": (_REVISION + "workbook.xlsx", views.workbook),
    "draft-report": (_REVISION + "draft.pdf", views.draft_report),
    "register-file": ("register.<str:extension>", views.register),
    "pack-file": ("packs/<int:pk>/pack.zip", packs.download),
    "validation-pdf": ("validation.pdf", views.validation_pdf),
}

pages = [
    path(_REVISION + "report.pdf", views.report, name="report"),
    path("reports/", views.overview, name="reports"),
    path("reports/check/", views.check, name="check-report"),
    path("status/<slug:key>/", views.status, name="report-status"),
    path("packs/", packs.new, name="packs"),
    path("packs/<int:pk>/", packs.pack, name="pack"),
    path("validation/", views.validation, name="validation"),
    *(path(route, view, name=name) for name, (route, view) in _FILES.items()),
]
routes = [
    path("budgets/<int:pk>/report.pdf", api.Report.as_view(), name="report"),
    path(_REVISION + "report.pdf", api.Report.as_view(), name="revision-report"),
    path("reports/check/", api.Check.as_view(), name="check-report"),
    path("packs/", packs.Packs.as_view(), name="packs"),
    path("packs/<int:pk>/", packs.PackDetail.as_view(), name="pack"),
    path("validation/", api.Validation.as_view(), name="validation"),
    *(path(route, api.Download.as_view(page=view), name=name) for name, (route, view) in _FILES.items()),
]
