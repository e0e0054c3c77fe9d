from django.urls import path

from budgets.statements import api, views
from budgets.statements.single_result import single_result

pages = [
    path("statements/", views.statement, name="statement"),
    path("statements/table/", views.statement_table, name="statements"),
    path("result/", single_result, name="single-result"),
]

routes = [
    path("statements/", api.Statements.as_view(), name="statements"),
    path("statements/table/", api.StatedTable.as_view(), name="stated-table"),
]
