"""Budgets, jobs and flags as the API gives them."""

import datetime
from collections.abc import Iterable
from typing import Any

from typing_extensions import TypedDict

from budgets.display.wording import reworded
from budgets.engine.results.budget import BudgetResult
from budgets.register.models import Budget, Cause, Flag, Job, Presence, Status, job_of


class JobData(TypedDict):
    """Work for a worker. `hindrance` says what keeps a pending job from its end."""

    state: Job.State
    percent: int
    error: str | None
    hindrance: str | None


class ReasonedActData(TypedDict):
    """Who did it, when and why."""

    by: str
    at: datetime.datetime
    reason: str


class FlagData(TypedDict):
    """A reason to review a revision in force."""

    id: int
    budget: int
    revision: int
    cause: Cause
    reason: str
    link: str
    raised_at: datetime.datetime
    expanded_today: float | None
    accepted: ReasonedActData | None


class BudgetData(TypedDict):
    """A budget with its latest revision. The flags and the report are those of the revision in force."""

    id: int
    procedure: int
    title: str
    status: Status
    revision: int
    revision_in_force: int | None
    document: dict[str, Any]
    result: BudgetResult | None
    flags: list[FlagData]
    monte_carlo_job: JobData | None
    report_job: JobData | None


def describe_job(job: Job, alive: Iterable[Presence] | None = None) -> JobData:
    """A list passes one query as `alive` for all its jobs."""
    error = "" if job.is_pending else job.reason
    hindrance = job.hindrance if alive is None else job.hindrance_among(alive)
    return {
        "state": Job.State(job.state),
        "percent": job.percent,
        "error": error or None,
        "hindrance": hindrance or None,
    }


def describe_flag(flag: Flag) -> FlagData:
    accepted: ReasonedActData | None = None
    if hasattr(flag, "acceptance"):
        accepted = {"by": str(flag.acceptance.by), "at": flag.acceptance.at, "reason": flag.acceptance.reason}
    return {
        "id": flag.pk,
        "budget": flag.revision.budget_id,
        "revision": flag.revision.number,
        "cause": Cause(flag.cause),
        "reason": flag.reason,
        "link": flag.link,
        "raised_at": flag.raised_at,
        "expanded_today": flag.expanded_today,
        "accepted": accepted,
    }


def describe_budget(budget: Budget, alive: Iterable[Presence] | None = None) -> BudgetData:
    latest = budget.latest
    in_force = budget.in_force
    monte_carlo_job = job_of(latest, Job.Kind.MONTE_CARLO)
    report_job = job_of(in_force, Job.Kind.REPORT) if in_force else None
    return {
        "id": budget.pk,
        "procedure": budget.procedure_id,
        "title": latest.title,
        "status": Status(latest.status),
        "revision": latest.number,
        "revision_in_force": in_force.number if in_force else None,
        "document": latest.document,
        "result": reworded(latest.full_result) if latest.full_result else None,
        "flags": [describe_flag(flag) for flag in in_force.open_flags] if in_force else [],
        "monte_carlo_job": describe_job(monte_carlo_job, alive) if monte_carlo_job else None,
        "report_job": describe_job(report_job, alive) if report_job else None,
    }
