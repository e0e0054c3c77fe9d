from django.urls import path

from budgets.catalog import api, views

pages = [
    path("procedures/new/", views.new_procedure, name="new-procedure"),
    path("procedures/<int:pk>/edit/", views.edit_procedure, name="edit-procedure"),
]
routes = [
    path("procedures/", api.ProcedureList.as_view(), name="procedures"),
    path("procedures/<int:pk>/", api.ProcedureDetail.as_view(), name="procedure"),
]
