from django.urls import path

from budgets.access.roles import Ability
from budgets.register import services
from budgets.register.api import budgets, simulations
from budgets.register.api import control as control_api
from budgets.register.views import actions, control, lists, revisions, search
from budgets.web.api.bodies import ReasonBody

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

_action = budgets.BudgetAction.as_view
routes = [
    path("simulations/", simulations.Simulations.as_view(), name="simulations"),
    path("simulations/<int:pk>/", simulations.SimulationDetail.as_view(), name="simulation"),
    path("simulations/<int:pk>/cancel/", simulations.Cancel.as_view(), name="cancel-simulation"),
    path("scope/", control_api.Scope.as_view(), name="scope"),
    path("in-force/", control_api.InForce.as_view(), name="in-force"),
    path("flags/", control_api.Flags.as_view(), name="flags"),
    path("flags/<int:pk>/accept/", control_api.AcceptFlag.as_view(), name="accept-flag"),
    path("budgets/<int:pk>/revisions/", control_api.Revisions.as_view(), name="revisions"),
    path(_REVISION, control_api.RevisionDetail.as_view(), name="revision"),
    path(_REVISION + "comments/", control_api.Comments.as_view(), name="comment"),
    path(_REVISION + "copy/", control_api.Copy.as_view(), name="copy"),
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
    path("evaluate/", budgets.Evaluate.as_view(), name="evaluate"),
    path("procedures/<int:pk>/budgets/upload/", budgets.Upload.as_view(), name="upload-budget"),
    path("budgets/", budgets.BudgetList.as_view(), name="budgets"),
    path("budgets/<int:pk>/", budgets.BudgetDetail.as_view(), name="budget"),
    path("budgets/<int:pk>/submit/", _action(service=services.submit), name="submit"),
    path("budgets/<int:pk>/revise/", _action(service=services.revise), name="revise"),
    path("budgets/<int:pk>/retry/", _action(service=services.retry_jobs), name="retry"),
    path("budgets/<int:pk>/cancel/", _action(service=services.cancel_simulation), name="cancel"),
    path("budgets/<int:pk>/recall/", _action(service=services.recall), name="recall"),
    path("budgets/<int:pk>/use-monte-carlo/", _action(service=services.use_monte_carlo), name="use-monte-carlo"),
    path(
        "budgets/<int:pk>/return/",
        _action(service=services.return_for_rework, body=budgets.ReturnBody, ability=Ability.DECIDE),
        name="return",
    ),
    path(
        "budgets/<int:pk>/approve/",
        _action(service=services.approve, body=budgets.ApprovalBody, ability=Ability.DECIDE),
        name="approve",
    ),
]
