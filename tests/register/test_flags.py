"""For each cause, what raises its flag and what must not."""

import datetime

import pytest
from django.core import mail
from django.core.cache.backends.dummy import DummyCache
from django.utils import timezone

from budgets.access.models import User
from budgets.access.verification import alterations
from budgets.catalog.models import Certificate, Item
from budgets.catalog.records import services as records
from budgets.catalog.services import set_capability
from budgets.evidence.models import Result, Round, Series
from budgets.evidence.services import qc
from budgets.evidence.services.studies import leave_out
from budgets.register import services
from budgets.register.models import Flag
from budgets.register.review.services import daily, review_all
from tests.documents import PASSWORD, budget, case, normal, quantity

QUICK = {"monte_carlo": {"trials": 20_000}}


def in_days(count):
    return timezone.localdate() + datetime.timedelta(days=count)


def causes():
    return sorted(Flag.objects.open().values_list("cause", flat=True))


@pytest.fixture
def make(people):
    return lambda model, **fields: records.create(model, fields, actor=people["analyst"])


@pytest.fixture
def approved(budget_in):
    return lambda component, value=100, **keys: budget_in(
        "approved", budget("y = x", quantity("x", value, component), **QUICK, **keys)
    )


@pytest.fixture
def certify(make):
    balance = make(Item, name="Весы")

    def add(expanded, issued, until=None, item=balance):
        entries = [{"expanded": expanded, "k": 2}]
        return make(
            Certificate,
            item=item,
            number=str(expanded),
            issuer="А",
            issued_on=in_days(issued),
            valid_until=until,
            entries=entries,
        )

    return add


def test_a_certificate_nears_its_end_and_then_passes_it(certify, approved, later):
    approved({"evidence": {"kind": "certificate", "id": certify(1, -300, in_days(31)).pk}})
    for days, expected in (
        (0, []),
        (1, ["certificate_expiring"]),
        (30, ["certificate_expiring"]),
        (1, ["certificate_expired"]),
    ):
        later(days)
        daily()
        assert causes() == expected


def test_a_replaced_certificate_shows_its_effect_and_a_revision_takes_the_new_one(
    certify, make, approved, people, work, browser_of
):
    found = approved({"evidence": {"kind": "certificate", "id": certify(1, -300).pk}})
    certify(5, -600)
    certify(5, 0, item=make(Item, name="Другие весы"))
    assert causes() == []
    newer = certify(3, 0)
    [flag] = found.in_force.open_flags
    assert (flag.cause, flag.expanded_today, flag.link, found.in_force.result["expanded"]) == (
        "certificate_replaced",
        3,
        newer.get_absolute_url(),
        1,
    )
    assert all(flag.reason in browser_of("manager").get(url).text for url in ("/flags/", found.get_absolute_url()))
    assert services.revise(found, actor=people["analyst"]).result["expanded"] == 3
    services.submit(found, actor=people["analyst"])
    work(kind="monte_carlo")
    services.approve(found, PASSWORD, actor=people["manager"])
    assert causes() == []


def test_evidence_that_is_corrected_or_retired(stored, approved, people, api):
    used, unused, analyst = (
        stored(case("replicates-with-outlier")),
        stored(case("quam-a4-duplicates")),
        people["analyst"],
    )
    approved({"evidence": {"kind": "study", "id": used.pk}})
    records.retire(unused, "…", actor=analyst)
    records.attach(used, "скан", b"1", actor=analyst)
    review_all()
    assert causes() == []
    leave_out(used, 7, "Колба разбита", actor=analyst)
    [flag] = api("auditor", "GET", "flags/").json()["results"]
    assert (flag["cause"], flag["expanded_today"] < 0.02) == ("evidence_corrected", True)
    assert (
        api("manager", "POST", f"flags/{flag['id']}/accept/", {"reason": "U только меньше"}).json()["accepted"]["by"]
        == "manager"
    )
    review_all()
    assert causes() == []
    records.retire(used, "…", actor=analyst)
    assert (causes(), Flag.objects.open().get().expanded_today) == (["evidence_retired"], None)


@pytest.fixture
def series(make, procedure, people):
    """series.add(count, s) enters results that scatter so about 100."""
    made = make(Series, procedure=procedure, material="ГСО")

    def add(count, s, ago=0):
        for number in range(count):
            qc.add_result(
                Result,
                {"series": made, "value": 100 + s * (-1) ** number, "date": in_days(-ago)},
                actor=people["analyst"],
            )

    made.add = add
    return made


def test_a_corrected_result_of_the_period_that_was_used(series, approved, people):
    series.add(4, 1, ago=5)
    series.add(2, 1)
    approved({"evidence": {"kind": "qc", "id": series.pk, "until": str(in_days(-1))}})
    qc.retire_result(series.results.last(), "…", actor=people["analyst"])
    series.add(2, 1)
    assert causes() == []
    qc.correct_result(series.results.first(), {"value": 105}, "Опечатка", actor=people["analyst"])
    assert causes() == ["evidence_corrected"]


def test_qc_that_scatters_more_than_is_claimed_raises_one_flag(series, approved, people):
    approved(normal(1))
    series.add(19, 2)
    assert causes() == []
    series.add(5, 2)
    assert causes() == ["qc_scatter"]
    assert Flag.objects.get().expanded_today == pytest.approx(2 * Flag.objects.get().params["s"])
    services.accept_flag(Flag.objects.get(), "Реактив заменен", actor=people["manager"])
    series.add(19, 2)
    assert causes() == []
    series.add(1, 2)
    assert (causes(), Flag.objects.count()) == (["qc_scatter"], 2)


@pytest.mark.sweep
@pytest.mark.parametrize(("s", "keys"), [(1.25, {}), (3, {"scope": {"range": [200, 300]}}), (3, {"value": 1})])
def test_qc_within_chance_or_at_another_level_raises_none(s, keys, series, approved):
    approved(normal(1), **keys)
    series.add(22, s)
    assert causes() == []


def test_qc_is_held_against_the_precision_that_came_from_it(series, approved):
    series.add(4, 1, ago=400)
    found = approved({"evidence": {"kind": "qc", "id": series.pk}})
    series.add(20, 3)
    [flag] = found.in_force.open_flags
    assert (flag.cause, flag.expanded_today > 5) == ("qc_scatter", True)


@pytest.mark.parametrize(
    ("result", "matrix", "expected"), [(51.1, "", []), (51.3, "вода ", ["round_not_borne_out"]), (60, "Почва", [])]
)
def test_a_round_against_the_budget_at_its_level(result, matrix, expected, approved, make, procedure):
    approved(normal(1), scope={"range": [10, 200], "apply": "relative", "matrix": "Вода"})
    make(Round, procedure=procedure, date=in_days(0), matrix=matrix, result=result, assigned=50, u_assigned=0.3)
    assert causes() == expected


def test_a_review_falls_due_each_year_and_a_machine_that_was_off_catches_up(approved, later, people):
    approved(normal(1))
    later(360)
    daily()
    assert causes() == []
    later(40)
    daily()
    daily()
    assert causes() == ["review_due"]
    services.accept_flag(Flag.objects.get(), "Пересмотрено, без изменений", actor=people["manager"])
    later(300)
    daily()
    assert causes() == []
    later(400)
    daily()
    assert causes() == ["review_due"]


def test_a_newer_engine_flags_only_where_it_gives_another_result(approved, monkeypatch):
    approved({"distribution": "rectangular", "half_width": 1})
    approved(normal(1), coverage={"rule": "monte_carlo"})
    monkeypatch.setattr("budgets.register.review.engine_change.ENGINE_VERSION", "2.0")
    review_all()
    assert causes() == []
    monkeypatch.setattr("budgets.engine.propagation.components.SQRT3", 1.7)
    monkeypatch.setattr("budgets.register.models.claims._KEPT", DummyCache("", {}))
    review_all()
    assert causes() == ["engine_changed"]


def test_a_changed_cmc(approved, procedure, people):
    set_capability(procedure, {"expanded": 1}, "…", actor=people["manager"])
    procedure.refresh_from_db()
    approved(normal(1))
    assert causes() == []
    set_capability(procedure, {"expanded": 3}, "…", actor=people["manager"])
    assert (causes(), Flag.objects.get().expanded_today) == (["cmc_changed"], 3)


def test_each_person_gets_one_digest_a_day_of_what_waits_for_them(budget_in, settings, later):
    budget_in("submitted")
    for user in User.objects.all():
        User.objects.filter(pk=user.pk).update(email=f"{user.username}@example.org")
    daily()
    assert not mail.outbox
    settings.MAIL_URL = "memorymail://"
    daily()
    daily()
    assert sorted(message.to[0] for message in mail.outbox) == ["manager@example.org", "second_manager@example.org"]
    assert "/revisions/1/" in mail.outbox[0].body
    later(1)
    daily()
    assert len(mail.outbox) == 4


def test_a_flag_follows_its_cause_away_and_back(approved, make, people):
    item = make(Item, name="Весы")
    fields = {"item": item, "issuer": "А", "entries": [{"expanded": 1, "k": 2}]}
    old = make(Certificate, number="1", issued_on=in_days(-400), valid_until=in_days(-1), **fields)
    approved({"evidence": {"kind": "certificate", "id": old.pk}})
    mistaken = make(Certificate, number="2", issued_on=in_days(0), **fields)
    assert causes() == ["certificate_replaced"]
    records.retire(mistaken, "Ошибка", actor=people["analyst"])
    assert causes() == ["certificate_expired"]
    assert not list(alterations())
    Flag.objects.update(is_overtaken=True)
    assert "register.flag" in next(alterations())


def test_a_round_keeps_its_flag_until_it_is_corrected(approved, make, procedure, people, later):
    approved(normal(1))
    missed = make(Round, procedure=procedure, date=in_days(-360), result=1001, assigned=100, u_assigned=0.1)
    later(30)
    review_all()
    assert causes() == ["round_not_borne_out"]
    records.correct(missed, {"result": 100.1}, "Описка", actor=people["analyst"])
    assert causes() == []
