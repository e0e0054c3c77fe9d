from django.urls import include, path

from budgets.access import urls as access
from budgets.authoring import urls as authoring
from budgets.catalog import urls as catalog
from budgets.evidence import urls as evidence
from budgets.register import urls as register
from budgets.statements import urls as statements
from labuncert.openapi import views as openapi
from labuncert.operations import health
from reports import urls as reports

routes = [
    *access.routes,
    *catalog.routes,
    *evidence.routes,
    *register.routes,
    *authoring.routes,
    *statements.routes,
    *reports.routes,
    *openapi.routes,
]
urlpatterns = [
    *access.pages,
    *catalog.pages,
    *evidence.pages,
    *register.pages,
    *authoring.pages,
    *statements.pages,
    *reports.pages,
    path("system/", health.status, name="system"),
    path("api/v1/", include((routes, "api"))),
]

handler400 = "budgets.web.error_pages.bad_request"
handler403 = "budgets.web.error_pages.forbidden"
handler404 = "budgets.web.error_pages.not_found"
handler500 = "budgets.web.error_pages.server_error"
