from django.urls import include, path

from budgets.access import urls as access
from budgets.catalog import urls as catalog
from budgets.evidence import urls as evidence
from budgets.register import urls as register
from labuncert import health
from labuncert.openapi import views as openapi
from reports import urls as reports

routes = [*access.routes, *catalog.routes, *evidence.routes, *register.routes, *reports.routes, *openapi.routes]
urlpatterns = [
    *access.pages,
    *catalog.pages,
    *evidence.pages,
    *register.pages,
    *reports.pages,
    path("system/", health.status, name="system"),
    path("api/v1/", include((routes, "api"))),
]

handler400 = "budgets.access.error_pages.bad_request"
handler403 = "budgets.access.error_pages.forbidden"
handler404 = "budgets.access.error_pages.not_found"
handler500 = "budgets.access.error_pages.server_error"
