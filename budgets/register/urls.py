from django.urls import path

from budgets.access.roles import Ability
from budgets.catalog.records.api import ReasonBody
from budgets.register import api, api_control, calculations, searching, services
from budgets.register.drafting import views as drafting
from budgets.register.editor import views as editor
from budgets.register.starters import views as starters
from budgets.register.statements import api as statements_api
from budgets.register.statements import views as statements
from budgets.register.views import actions, control, lists, revisions, single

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
    path("statements/", statements.one, name="statement"),
    path("statements/table/", statements.many, name="statements"),
    path("search/", searching.search, name="search"),
    path("procedures/<int:pk>/budgets/templates/", starters.choose, name="starters"),
    path("result/", single.single_result, name="single-result"),
    path("procedures/<int:pk>/", lists.procedure, name="procedure"),
    path("procedures/<int:pk>/budgets/new/", actions.new_budget, name="new-budget"),
    path("procedures/<int:pk>/budgets/upload/", actions.upload_budget, name="upload-budget"),
    path("procedures/<int:pk>/draft/", drafting.draft, name="draft-budget"),
    path("budgets/<int:pk>/", revisions.budget, name="budget"),
    path("budgets/<int:pk>/edit/", editor.edit, name="edit-budget"),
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

_action = api.BudgetAction.as_view
routes = [
    path("statements/", statements_api.Statements.as_view(), name="statements"),
    path("statements/table/", statements_api.StatedTable.as_view(), name="stated-table"),
    path("simulations/", calculations.Simulations.as_view(), name="simulations"),
    path("simulations/<int:pk>/", calculations.SimulationDetail.as_view(), name="simulation"),
    path("simulations/<int:pk>/cancel/", calculations.Cancel.as_view(), name="cancel-simulation"),
    path("templates/", starters.Templates.as_view(), name="templates"),
    path("scope/", api_control.Scope.as_view(), name="scope"),
    path("in-force/", api_control.InForce.as_view(), name="in-force"),
    path("flags/", api_control.Flags.as_view(), name="flags"),
    path("flags/<int:pk>/accept/", api_control.AcceptFlag.as_view(), name="accept-flag"),
    path("budgets/<int:pk>/revisions/", api_control.Revisions.as_view(), name="revisions"),
    path(_REVISION, api_control.RevisionDetail.as_view(), name="revision"),
    path(_REVISION + "comments/", api_control.Comments.as_view(), name="comment"),
    path(_REVISION + "copy/", api_control.Copy.as_view(), name="copy"),
    path(
        "budgets/<int:pk>/withdraw/",
        _action(service=services.withdraw, body=ReasonBody, ability=Ability.DECIDE),
        name="withdraw",
    ),
    path(
        "budgets/<int:pk>/cmc/",
        _action(service=services.take_capability, body=ReasonBody, ability=Ability.DECIDE),
        name="take-cmc",
    ),
    path("evaluate/", api.Evaluate.as_view(), name="evaluate"),
    path("procedures/<int:pk>/draft/", drafting.Drafting.as_view(), name="draft-budget"),
    path("procedures/<int:pk>/budgets/upload/", api.Upload.as_view(), name="upload-budget"),
    path("budgets/", api.BudgetList.as_view(), name="budgets"),
    path("budgets/<int:pk>/", api.BudgetDetail.as_view(), name="budget"),
    path("budgets/<int:pk>/submit/", _action(service=services.submit), name="submit"),
    path("budgets/<int:pk>/revise/", _action(service=services.revise), name="revise"),
    path("budgets/<int:pk>/retry/", _action(service=services.retry_jobs), name="retry"),
    path("budgets/<int:pk>/cancel/", _action(service=services.cancel_simulation), name="cancel"),
    path("budgets/<int:pk>/recall/", _action(service=services.recall), name="recall"),
    path("budgets/<int:pk>/use-monte-carlo/", _action(service=services.use_monte_carlo), name="use-monte-carlo"),
    path(
        "budgets/<int:pk>/return/",
        _action(service=services.return_for_rework, body=api.ReturnBody, ability=Ability.DECIDE),
        name="return",
    ),
    path(
        "budgets/<int:pk>/approve/",
        _action(service=services.approve, body=api.ApprovalBody, ability=Ability.DECIDE),
        name="approve",
    ),
]
