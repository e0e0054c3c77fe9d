"""Clients that read and write at once, through the loopback address. Their count and their time are bounded."""

import time
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from typing import Any

from bench.installation import Account, Installation
from bench.printing import verdict
from bench.servers import wait_for
from budgets.engine import read_document
from budgets.engine.json_data import Json
from labuncert.environment import ROOT

ROUNDS, MOST_SECONDS = 10, 180
_DOCUMENT = read_document((ROOT / "labuncert/demo/budgets/quam-a1.yaml").read_bytes())


class _Client:
    def __init__(self, site: Installation, analyst: Account, manager: Account) -> None:
        self.site = site
        self.analyst = analyst
        self.manager = manager
        self.statuses: Counter[int] = Counter()
        self.values: list[float] = []
        self.titles: list[str] = []

    def call(self, method: str, route: str, body: Json = None, account: Account | None = None) -> Any:
        """None unless it was acknowledged. A connection that breaks counts as a fault of the server."""
        try:
            status, answer = self.site.call(account or self.analyst, method, route, body)
        except (OSError, HTTPException):
            status = 599
        self.statuses[status] += 1
        return answer if status < 300 else None

    def work(self, shared_series: int, first_value: int, until: float) -> None:
        code = uuid.uuid4().hex[:8]
        procedure = self.call("POST", "procedures/", {"code": code, "name": "Made up"})["id"]
        budget = self.call("POST", "budgets/", {"procedure": procedure, "document": _DOCUMENT})["id"]
        self.route = f"budgets/{budget}/"
        for turn in range(ROUNDS):
            if self.call("POST", "qc-results/", {"series": shared_series, "value": first_value + turn}):
                self.values.append(first_value + turn)
            if self.call("PATCH", self.route, {"document": {**_DOCUMENT, "title": f"{code} {turn}"}}):
                self.titles.append(f"{code} {turn}")
            for route in ("procedures/?page_size=20", self.route, f"qc-results/?series={shared_series}&page_size=20"):
                self.call("GET", route)
            if time.monotonic() > until:
                break
        self.call("POST", self.route + "submit/")
        self._await("monte_carlo_job")
        self.call("POST", self.route + "approve/", {"password": self.manager["password"]}, self.manager)
        self._await("report_job")

    def _await(self, job: str) -> None:
        def is_done() -> bool:
            time.sleep(2)
            return bool((self.call("GET", self.route) or {job: {}})[job].get("state") == "done")

        wait_for(is_done, 600)

    def has_lost_its_edit(self) -> bool:
        return bool(self.call("GET", self.route)["document"]["title"] != self.titles[-1])


def run_clients(site: Installation, analyst: Account, manager: Account, count: int, label: str) -> None:
    """Each adds QC results to one shared series, edits a budget of its own, and takes it to its PDF."""
    clients = [_Client(site, analyst, manager) for _client in range(count)]
    first = clients[0]
    procedure = first.call("POST", "procedures/", {"code": "LOAD", "name": "Made up"})["id"]
    series = first.call("POST", "qc/", {"procedure": procedure, "material": "Made up"})["id"]
    until = time.monotonic() + MOST_SECONDS
    with ThreadPoolExecutor(count) as threads:
        list(threads.map(lambda place: clients[place].work(series, place * ROUNDS, until), range(count)))
    stored = Counter(
        result["value"] for result in first.call("GET", f"qc-results/?series={series}&page_size=500")["results"]
    )
    promised = Counter(value for client in clients for value in client.values)
    lost = (
        (promised - stored).total()
        + (stored - promised).total()
        + sum(client.has_lost_its_edit() for client in clients)
    )
    statuses = sum((client.statuses for client in clients), Counter[int]())
    faults, refusals = (sum(times for status, times in statuses.items() if status // 100 == kind) for kind in (5, 4))
    print(f"  {count} clients, {label}: {statuses.total():,} requests, {refusals} refused")
    print(f"    {verdict(faults, 'answers of 5xx', at_most=0)}; {verdict(lost, 'writes lost or doubled', at_most=0)}")
