from django.urls import path

from reports import api, views

pages = [path("budgets/<int:pk>/revisions/<int:number>/report.pdf", views.report, name="report")]
routes = [
    path("budgets/<int:pk>/report.pdf", api.Report.as_view(), name="report"),
    path("budgets/<int:pk>/revisions/<int:number>/report.pdf", api.Report.as_view(), name="revision-report"),
]
