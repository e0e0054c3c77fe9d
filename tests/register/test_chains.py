"""Budgets as inputs of budgets."""

import math

import pytest

from budgets.catalog.models import Certificate, Item
from budgets.catalog.records import services as records
from budgets.engine import DocumentError, evaluate
from budgets.register import services
from budgets.register.editor.reading import PostedBudget
from budgets.register.linking import filled
from tests.documents import PASSWORD, budget, case, normal, quantity, rectangular
from tests.register.forms import form_data


def taken(symbol, source, *components, **keys):
    return {"symbol": symbol, "from_budget": {"id": source.pk}, "components": list(components), **keys}


@pytest.fixture
def approved(budget_in):
    return lambda model, *inputs, **keys: budget_in(
        "approved", budget(model, *inputs, monte_carlo={"trials": 20_000}, **keys)
    )


@pytest.fixture
def approve_again(people, work):
    def as_revised(found, document):
        services.revise(found, actor=people["analyst"])
        services.save_draft(found, {**document, "monte_carlo": {"trials": 20_000}}, actor=people["analyst"])
        services.submit(found, actor=people["analyst"])
        work()
        return lambda: services.approve(found, PASSWORD, actor=people["manager"])

    return as_revised


def test_the_ratio_of_two_solutions_cancels_their_stock(approved, budget_in):
    stock = approved("c = m/V", quantity("m", 100, rectangular(5)), quantity("V", 10, normal(0.3)))
    first, second = (
        approved("c = s*f", taken("s", stock), quantity("f", share, normal(share / 1000))) for share in (0.1, 0.5)
    )
    ratio = budget_in("simulated", budget("R = a/b", taken("a", first), taken("b", second))).latest
    result = ratio.full_result
    assert (result["value"], result["u_relative"]) == pytest.approx((0.2, math.sqrt(2) / 1000))
    assert result["correlations"][0]["r"] > 0.999
    assert result["monte_carlo"]["u"] == pytest.approx(result["u"], rel=0.005)
    assert evaluate(ratio.frozen_document)["u"] == result["u"]


def test_a_source_that_enters_with_opposite_signs(approved, budget_in):
    flask = approved("V = v", quantity("v", 10, rectangular(1)))
    diluted = approved("c = 100/V", taken("V", flask))
    assert budget_in("draft", budget("m = c*V", taken("c", diluted), taken("V", flask))).latest.result[
        "u"
    ] == pytest.approx(0, abs=1e-9)


def test_two_budgets_that_use_one_certificate(approved, budget_in, people):
    item = records.create(Item, {"name": "Весы"}, actor=people["analyst"])
    fields = {
        "item": item,
        "number": "1",
        "issuer": "А",
        "issued_on": "2026-01-01",
        "entries": [{"expanded": 2, "k": 2}],
    }
    link = {"evidence": {"kind": "certificate", "id": records.create(Certificate, fields, actor=people["analyst"]).pk}}
    a, b = (approved("y = x", quantity("x", value, link, normal(0.1))) for value in (10, 20))
    assert budget_in("draft", budget("d = b - a", taken("a", a), taken("b", b))).latest.result["u"] == pytest.approx(
        math.hypot(0.1, 0.1)
    )
    assert budget_in("draft", budget("d = z - a", taken("a", a), quantity("z", 5, link))).latest.result[
        "u"
    ] == pytest.approx(0.1)


@pytest.mark.parametrize(
    "name",
    ["gum-h1-end-gauge", "gum-h2-paired-readings", "quam-a2-sodium-hydroxide", "quam-a4-budget", "full-correlation"],
)
def test_an_input_has_the_u_and_degrees_of_freedom_of_its_budget(name, budget_in):
    source = budget_in("approved", {**case(name), "monte_carlo": {"trials": 20_000}})
    draft, theirs = budget_in("draft", budget("y = x", taken("x", source))).latest, source.in_force.result
    assert [draft.result[key] or 0 for key in ("value", "u", "dof")] == pytest.approx(
        [theirs[key] or 0 for key in ("value", "u", "dof")]
    )
    assert filled(PostedBudget(form_data(draft.document)).document).calculate() == draft.result


def test_an_input_is_converted_and_may_have_components_of_its_own(approved, budget_in):
    flask = approved("V = v", quantity("v", 250, normal(0.3)), measurand={"symbol": "V", "unit": "см³"})
    own = budget_in("draft", budget("y = V", taken("V", flask, normal(0.0004), unit="л"))).latest.result
    assert (own["value"], own["u"]) == pytest.approx((0.25, 0.0005))


def test_a_new_revision_reaches_drafts_and_flags_what_is_approved(
    approved, budget_in, approve_again, people, browser_of
):
    stock = approved("c = x", quantity("x", 1, normal(0.1)))
    user, draft = approved("y = c", taken("c", stock)), budget_in("draft", budget("y = c", taken("c", stock)))
    approve = approve_again(stock, budget("c = x", quantity("x", 1, normal(0.2))))
    assert not user.in_force.open_flags
    approve()
    [flag] = user.in_force.open_flags
    assert (flag.cause, flag.expanded_today, user.in_force.result["u"], draft.latest.result["u"]) == (
        "budget_revised",
        0.4,
        0.1,
        0.2,
    )
    assert user.in_force.get_absolute_url() in browser_of("auditor").get(stock.get_absolute_url()).text
    services.withdraw(stock, "Раствор израсходован", actor=people["manager"])
    assert ([own.cause for own in user.in_force.open_flags], draft.latest.result) == (["budget_withdrawn"], None)


def test_cycles_are_refused(approved, approve_again, api, people):
    a, b = (approved("y = x") for _each in "ab")
    approve_first = approve_again(a, budget("y = x", taken("x", b)))
    approve_again(b, budget("y = x", taken("x", a)))
    approve_first()
    assert (
        api("manager", "POST", f"budgets/{b.pk}/approve/", {"password": PASSWORD}).json()["errors"][0]["code"]
        == "circular_model"
    )
    services.recall(b, actor=people["analyst"])
    for source in (a, b):
        with pytest.raises(DocumentError, match="rests on this budget"):
            services.save_draft(b, budget("y = x", taken("x", source)), actor=people["analyst"])
