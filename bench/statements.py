"""One call of many statements against single calls, through the whole of Django but with no network."""

import json
import random
from functools import partial

from bench import register
from bench.printing import show, verdict

ROUNDS, SINGLE_CALLS = 5, 200
# The demonstration's procedures with a scope, and their ranges: one by `ranges`, and two `relative`.
PROCEDURES = {"ДЕМО-07": (1, 9), "ДЕМО-08": (0.1, 2), "ДЕМО-10": (500, 8000)}


def body_of(count: int, seed: int) -> bytes:
    draws, results = random.Random(seed), []  # noqa: S311 made-up results
    for number in range(count):
        code, (low, high) = draws.choice(list(PROCEDURES.items()))
        judged = {"limits": {"upper": high / 2}, "rule": "non_binary"}
        results.append({"id": number, "procedure": code, "value": round(draws.uniform(low, high), 3), **judged})
    return json.dumps({"results": results}).encode()


def main() -> None:
    from django.test import Client

    from reports.demo import set_up_demo

    client = Client(
        headers={"Authorization": f"Token {set_up_demo(has_worker=True)['auditor']['token']}", "Host": "localhost"}
    )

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


register.start()
main()
