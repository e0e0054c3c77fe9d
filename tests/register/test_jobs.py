import time
from datetime import timedelta

import pytest
from django.utils import timezone

from budgets.register import services
from budgets.register.jobs import lifecycle
from budgets.register.models import Job, Simulation, job_of, unfinished_job_of
from tests.documents import case


def test_a_job_delivered_twice_is_done_once(budget_in):
    budget_in("simulated")
    first = Simulation.objects.get()
    lifecycle.run(Job.objects.get().pk)
    assert Simulation.objects.get().finished_at == first.finished_at
    with pytest.raises(TypeError):
        first.save()


def test_a_failed_job_says_why_and_runs_again(budget_in, work, browser_of, monkeypatch):
    budget, browser = budget_in("submitted"), browser_of("analyst")

    def out_of_memory(*_arguments):
        raise MemoryError

    with monkeypatch.context() as patch:
        patch.setitem(lifecycle.HANDLERS, Job.Kind.MONTE_CARLO, out_of_memory)
        work()
    assert "не хватило памяти" in browser.get(budget.get_absolute_url()).text
    browser.post(f"/budgets/{budget.pk}/retry/")
    assert "<progress" in browser.get(budget.get_absolute_url()).text
    work()
    assert "Доля случаев, которую он охватывает" in browser.get(budget.get_absolute_url()).text


@pytest.mark.parametrize(("silence", "state"), [(5, "running"), (60, "done")])
def test_a_job_whose_worker_died_is_sent_again(silence, state, budget_in, work):
    budget_in("submitted")
    Job.objects.update(state="running", attempt=1, touched_at=timezone.now() - timedelta(seconds=silence))
    lifecycle.revive_abandoned()
    work()
    assert Job.objects.get().state == state


def test_a_job_that_kills_every_worker_is_given_up(budget_in, work):
    budget_in("submitted")
    Job.objects.update(attempt=lifecycle.MOST_ATTEMPTS)
    work()
    assert Job.objects.get().state == "failed"


def test_a_dead_broker_loses_no_submission(budget_in, monkeypatch, django_capture_on_commit_callbacks):
    monkeypatch.setattr("labuncert.celery.app.send_task", lambda *_args, **_keys: 1 / 0)
    with django_capture_on_commit_callbacks(execute=True) as sent:
        budget_in("submitted")
    assert (len(sent), Job.objects.get().state) == (1, "queued")


def test_a_cancelled_simulation_stores_nothing_and_can_run_again(budget_in, api, work, browser_of):
    budget = budget_in("submitted")
    route = f"budgets/{budget.pk}/"
    assert api("analyst", "POST", route + "cancel/").json()["monte_carlo_job"]["state"] == "cancelled"
    lifecycle.run(Job.objects.get().pk)
    assert not Simulation.objects.exists()
    assert "задание отменено" in browser_of("analyst").get(budget.get_absolute_url()).text
    assert api("analyst", "POST", route + "cancel/").status_code == 409
    api("analyst", "POST", route + "retry/")
    work()
    assert Simulation.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_cancelling_stops_a_worker_in_the_middle(budget_in, people, monkeypatch):
    budget, shares = budget_in("submitted"), []

    def endless(_revision, progress):
        services.cancel_simulation(budget, actor=people["analyst"])
        for step in range(3000):
            progress(step / 3000)
            shares.append(step / 3000)
            time.sleep(0.01)

    monkeypatch.setitem(lifecycle.HANDLERS, Job.Kind.MONTE_CARLO, endless)
    lifecycle.run(Job.objects.get().pk)
    assert (Job.objects.get().state, shares[-1] < 0.9) == ("cancelled", True)


def test_a_submitted_job_draws_at_random(budget_in):
    budget_in("simulated", {**case("ri-6-2-flask"), "monte_carlo": {"trials": 4096, "sampling": "sobol"}})
    figures = Simulation.objects.get().result["monte_carlo"]
    assert (figures["sampling"], figures["trials"]) == ("random", 10**6)


def test_a_simulation_that_ends_between_two_queries_is_not_done_without_its_result(budget_in, work):
    budget = budget_in("submitted")
    read_before = budget.revisions.select_related("simulation").get()
    work()
    assert (read_before.is_simulated, job_of(read_before, "monte_carlo").state) == (False, "running")
    assert unfinished_job_of(read_before).is_pending
    assert (job_of(budget.latest, "monte_carlo").state, unfinished_job_of(budget.latest)) == ("done", None)
