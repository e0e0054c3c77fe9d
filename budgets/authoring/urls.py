from django.urls import path

from budgets.authoring.drafting import views as drafting
from budgets.authoring.drafting.api import Drafting
from budgets.authoring.editor import views as editor
from budgets.authoring.templates import views as templates
from budgets.authoring.templates.api import Templates

pages = [
    path("procedures/<int:pk>/budgets/templates/", templates.choose, name="templates"),
    path("procedures/<int:pk>/draft/", drafting.draft, name="draft-budget"),
    path("budgets/<int:pk>/edit/", editor.edit, name="edit-budget"),
]

routes = [
    path("templates/", Templates.as_view(), name="templates"),
    path("procedures/<int:pk>/draft/", Drafting.as_view(), name="draft-budget"),
]
