from django.urls import path

from budgets.register.api import urls as api
from budgets.register.views import actions, control, lists, revisions, search

_REVISION = "budgets/<int:pk>/revisions/<int:number>/"

pages = [
    path("", lists.register, name="home"),
    path("waiting/", lists.waiting, name="waiting"),
    path("scope/", control.scope, name="scope"),
    path("flags/", control.flags, name="flags"),
    path("flags/<int:pk>/accept/", control.accept_flag, name="accept-flag"),
    path("budgets/<int:pk>/withdraw/", control.withdraw, name="withdraw"),
    path("budgets/<int:pk>/cmc/", control.take_capability, name="take-cmc"),
    path(_REVISION + "comments/", control.comment, name="comment"),
    path(_REVISION + "copy/", control.copy, name="copy"),
    path("search/", search.search, name="search"),
    path("procedures/<int:pk>/", lists.procedure, name="procedure"),
    path("procedures/<int:pk>/budgets/new/", actions.new_budget, name="new-budget"),
    path("procedures/<int:pk>/budgets/upload/", actions.upload_budget, name="upload-budget"),
    path("budgets/<int:pk>/", revisions.budget, name="budget"),
    path("budgets/<int:pk>/upload/", actions.upload_draft, name="upload-draft"),
    path("budgets/<int:pk>/submit/", actions.submit, name="submit"),
    path("budgets/<int:pk>/approve/", actions.approve, name="approve"),
    path("budgets/<int:pk>/return/", actions.return_for_rework, name="return"),
    path("budgets/<int:pk>/revise/", actions.revise, name="revise"),
    path("budgets/<int:pk>/retry/", actions.retry, name="retry"),
    path("budgets/<int:pk>/cancel/", actions.cancel, name="cancel"),
    path("budgets/<int:pk>/recall/", actions.recall, name="recall"),
    path("budgets/<int:pk>/use-monte-carlo/", actions.use_monte_carlo, name="use-monte-carlo"),
    path("budgets/<int:pk>/warnings/cure/", actions.cure_warning, name="cure-warning"),
    path("budgets/<int:pk>/warnings/accept/", actions.accept_warning, name="accept-warning"),
    path(_REVISION, revisions.revision, name="revision"),
    path(_REVISION + "progress/", revisions.progress, name="progress"),
    path(_REVISION + "document.<str:extension>", revisions.download, name="download"),
]

routes = api.routes
