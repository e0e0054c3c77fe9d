"""A client of a running installation, which remembers what it was promised."""

import itertools
import threading
import time
import uuid
from contextlib import contextmanager, suppress
from functools import partial
from http.client import HTTPException

from bench.servers import wait_for
from tests.documents import case, pdf_pages

FLASK = {**case("ri-6-2-flask"), "monte_carlo": {"trials": 20_000}}


def lead(trials):
    return {**case("quam-a7-lead-by-isotope-dilution"), "monte_carlo": {"trials": trials}}


class Lims:
    def __init__(self, installation):
        self.installation = installation
        self.analyst, self.manager = installation.add_accounts()

    def call(self, method, route, body=None, **headers):
        return self.installation.call(self.analyst, method, route, body, Accept_Language="en", **headers)

    def get(self, route):
        status, answer = self.call("GET", route)
        assert status == 200, answer
        return answer

    def post(self, route, body=None):
        status, answer = self.call("POST", route, body)
        assert status in (200, 201), answer
        return answer

    def procedure(self):
        return self.post("procedures/", {"code": uuid.uuid4().hex[:8], "name": "Made up"})["id"]

    def series(self):
        return self.post("qc/", {"procedure": self.procedure(), "material": "Made up"})["id"]

    def submit(self, document=FLASK):
        """The budget's route."""
        route = f"budgets/{self.post('budgets/', {'procedure': self.procedure(), 'document': document})['id']}/"
        self.post(route + "submit/")
        return route

    def await_job(self, route, job, state):
        # Asking often takes a core from the worker, but a job that runs is soon over.
        wait_for(lambda: self.get(route)[job]["state"] == state, pause=0.1 if state == "running" else 0.7)

    def approve(self, route):
        self.await_job(route, "monte_carlo_job", "done")
        body = {"password": self.manager["password"]}
        assert self.installation.call(self.manager, "POST", route + "approve/", body)[0] == 200
        return route

    def issued_once(self, route):
        """The report's text."""
        self.await_job(route, "report_job", "done")
        pdf = self.get(route + "report.pdf")
        assert self.call("POST", "reports/check/", pdf, Content_Type="application/pdf")[1]["verdict"] == "issued"
        name = f"{self.get(route)['id']:04d}-1"
        actions = [entry["action"] for entry in self.every("audit/?") if entry["subject_name"] == name]
        assert (actions.count("simulated"), actions.count("report_issued")) == (1, 1)
        return " ".join(pdf_pages(pdf))

    def every(self, route):
        for page in itertools.count(1):
            answer = self.get(f"{route}&page_size=500&page={page}")
            yield from answer["results"]
            if not answer["next"]:
                return

    def values_in(self, series):
        return sorted(result["value"] for result in self.every(f"qc-results/?series={series}"))

    @contextmanager
    def writing(self, series):
        """Three clients add QC results, and send one again under its key until they are answered.

        Gives the values that were acknowledged, and the set of other answers.
        """
        acknowledged, others, values, is_over = [], set(), itertools.count(1), threading.Event()

        def is_taken(value):
            with suppress(OSError, HTTPException):
                body = {"series": series, "value": value}
                status, answer = self.call("POST", "qc-results/", body, Idempotency_Key=f"{series}-{value}")
                if status == 201:
                    return True
                others.add((status, answer["errors"][0]["message"].partition(".")[0]))
            return False

        def write():
            while not is_over.is_set():
                wait_for(partial(is_taken, value := next(values)))
                acknowledged.append(value)
                time.sleep(0.03)

        threads = [threading.Thread(target=write, daemon=True) for _client in range(3)]
        for thread in threads:
            thread.start()
        try:
            wait_for(lambda: len(acknowledged) > 10)
            yield acknowledged, others
            before = len(acknowledged)
            wait_for(lambda: len(acknowledged) > before + 10)
        finally:
            is_over.set()
        for thread in threads:
            thread.join()
