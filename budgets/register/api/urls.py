from django.urls import path

from budgets.access.roles import Ability
from budgets.register import services
from budgets.register.api import budgets, flags, revisions, scope, simulations
from budgets.web.api.bodies import ReasonBody

_BUDGET = "budgets/<int:pk>/"
_REVISION = _BUDGET + "revisions/<int:number>/"
_action = budgets.BudgetAction.as_view

routes = [
    path("evaluate/", budgets.Evaluate.as_view(), name="evaluate"),
    path("simulations/", simulations.Simulations.as_view(), name="simulations"),
    path("simulations/<int:pk>/", simulations.SimulationDetail.as_view(), name="simulation"),
    path("simulations/<int:pk>/cancel/", simulations.Cancel.as_view(), name="cancel-simulation"),
    path("scope/", scope.Scope.as_view(), name="scope"),
    path("in-force/", scope.InForce.as_view(), name="in-force"),
    path("flags/", flags.Flags.as_view(), name="flags"),
    path("flags/<int:pk>/accept/", flags.AcceptFlag.as_view(), name="accept-flag"),
    path("procedures/<int:pk>/budgets/upload/", budgets.BudgetUpload.as_view(), name="upload-budget"),
    path("budgets/", budgets.BudgetList.as_view(), name="budgets"),
    path(_BUDGET, budgets.BudgetDetail.as_view(), name="budget"),
    path(_BUDGET + "revisions/", revisions.Revisions.as_view(), name="revisions"),
    path(_REVISION, revisions.RevisionDetail.as_view(), name="revision"),
    path(_REVISION + "comments/", revisions.Comments.as_view(), name="comment"),
    path(_REVISION + "copy/", revisions.Copy.as_view(), name="copy"),
    path(_BUDGET + "submit/", _action(summary="Submit the draft", service=services.submit), name="submit"),
    path(_BUDGET + "revise/", _action(summary="Open a new draft", service=services.revise), name="revise"),
    path(_BUDGET + "recall/", _action(summary="Take back a submission", service=services.recall), name="recall"),
    path(_BUDGET + "retry/", _action(summary="Run a stopped job again", service=services.retry_jobs), name="retry"),
    path(
        _BUDGET + "cancel/",
        _action(summary="Cancel its Monte Carlo job", service=services.cancel_simulation),
        name="cancel",
    ),
    path(
        _BUDGET + "use-monte-carlo/",
        _action(summary="Take the interval from Monte Carlo", service=services.use_monte_carlo),
        name="use-monte-carlo",
    ),
    path(
        _BUDGET + "approve/",
        _action(summary="Approve", service=services.approve, body=budgets.ApprovalBody, ability=Ability.DECIDE),
        name="approve",
    ),
    path(
        _BUDGET + "return/",
        _action(
            summary="Return for rework",
            service=services.return_for_rework,
            body=budgets.ReturnBody,
            example={"comment": "Add the temperature"},
            ability=Ability.DECIDE,
        ),
        name="return",
    ),
    path(
        _BUDGET + "withdraw/",
        _action(
            summary="Withdraw the revision in force",
            service=services.withdraw,
            body=ReasonBody,
            example={"reason": "The procedure is out of use"},
            ability=Ability.DECIDE,
        ),
        name="withdraw",
    ),
    path(
        _BUDGET + "cmc/",
        _action(
            summary="Take the procedure's CMC from this budget",
            service=services.take_capability,
            body=ReasonBody,
            ability=Ability.DECIDE,
        ),
        name="take-cmc",
    ),
]
