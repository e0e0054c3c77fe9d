"""One call of many statements against single calls, through the whole of Django but with no network."""

import json
import random
from functools import partial
from typing import Any

from bench import register
from bench.printing import show, verdict

ROUNDS, SINGLE_CALLS, CHECKED = 5, 200, 1000
# The demonstration's procedures with a scope, and their ranges: one by `ranges`, and two `relative`.
PROCEDURES: dict[str, tuple[float, float]] = {"ДЕМО-07": (1, 9), "ДЕМО-08": (0.1, 2), "ДЕМО-10": (500, 8000)}


def body_of(count: int, seed: int, procedures: dict[str, tuple[float, float]] = PROCEDURES) -> bytes:
    draws = random.Random(seed)  # noqa: S311 made-up results
    results = []
    for number in range(count):
        code, (low, high) = draws.choice(list(procedures.items()))
        judged = {"limits": {"upper": high / 2}, "rule": "non_binary"}
        results.append({"id": number, "procedure": code, "value": round(draws.uniform(low, high), 5), **judged})
    return json.dumps({"results": results}).encode()


def approve_iron(code: str, way: str, manager_password: str) -> dict[str, Any]:
    """The template for photometry of water, from 0.1 to 2, under a procedure of its own. Gives its document."""
    from budgets.access.models import User
    from budgets.authoring.templates.catalogue import TEMPLATES
    from budgets.catalog.services import create_procedure
    from budgets.register import services
    from budgets.register.jobs import lifecycle
    from budgets.register.models import Job

    analyst, manager = (User.objects.get(username=role) for role in ("analyst", "manager"))
    document = json.loads(json.dumps(TEMPLATES["photometry"].document()).replace('"example": true', '"example": false'))
    # With no input that varies, `relative` has nothing to check, and is the quickest that a statement can be.
    document["scope"] |= {"apply": way, "varies": document["scope"]["varies"] if way == "recalculate" else None}
    budget = services.create_budget(
        create_procedure({"code": code, "name": code}, actor=analyst), document, actor=analyst
    )
    services.submit(budget, actor=analyst)
    lifecycle.run(Job.objects.get(revision__budget=budget).pk)
    services.approve(budget, manager_password, actor=manager)
    return document


def largest_error(document: dict[str, Any], answers: list[dict[str, float]]) -> float:
    """Against the budget built anew at each result. Its other inputs multiply to 1."""
    from budgets.engine.evaluation import evaluate_budget

    read, *others = document["inputs"]
    plain = {**document, "scope": None}
    errors = []
    least_k = evaluate_budget(plain)["k"]
    for answer in answers:
        exact = evaluate_budget({**plain, "inputs": [{**read, "value": answer["value"]}, *others]})
        errors.append(abs(answer["expanded"] / (max(least_k, exact["k"]) * exact["u"]) - 1))
    return max(errors)


def main() -> None:
    from django.test import Client

    from labuncert.demo import set_up_demo

    accounts = set_up_demo(has_worker=True)
    client = Client(headers={"Authorization": f"Token {accounts['auditor']['token']}", "Host": "localhost"})

    def send(bodies: list[bytes]) -> None:
        for body in bodies:
            answer = client.post("/api/v1/statements/", body, "application/json")
            if answer.status_code != 200 or b'"errors"' in answer.content:
                raise RuntimeError(answer.content[:500])

    calls = [[body_of(1, seed) for seed in range(SINGLE_CALLS)], [body_of(1000, 1)], [body_of(10_000, 2)]]
    singles, small, large = register.medians([partial(send, bodies) for bodies in calls], ROUNDS)
    print(f"\nStatements with a decision; medians of {ROUNDS}")
    show("A call of one", singles / SINGLE_CALLS)
    show(
        "A call of 10,000", large, verdict(singles / SINGLE_CALLS / (large / 10_000), "× as fast for each", at_least=50)
    )
    show("A call of 1,000", small, verdict(large / small, "× the time for 10,000", at_most=12))

    documents = {way: approve_iron(way, way, accounts["manager"]["password"]) for way in ("relative", "recalculate")}
    batches = {way: body_of(10_000, 3, {way: (0.1, 2)}) for way in documents}
    relative, recalculated = register.medians([partial(send, [body]) for body in batches.values()], ROUNDS)
    show("10,000 under relative", relative)
    show("10,000 under recalculate", recalculated, verdict(recalculated / relative, "× the time", at_most=3))
    answers = client.post("/api/v1/statements/", batches["recalculate"], "application/json").json()["results"]
    error = largest_error(documents["recalculate"], answers[:CHECKED])
    print(f"  The largest error of U in {CHECKED:,} of them: {100 * error:.1g} % (goal: at most 0.5 %)")


register.start()
main()
