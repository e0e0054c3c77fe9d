"""Budgets as inputs of budgets."""

import math

import pytest

from budgets.authoring.editor.reading import PostedBudget
from budgets.authoring.editor.rendering import form_data
from budgets.catalog.models import Certificate, Item
from budgets.catalog.records import services as records
from budgets.engine import DocumentError, evaluate
from budgets.register import services
from budgets.register.linking import filled
from tests.documents import PASSWORD, budget, case, normal, quantity, rectangular, warned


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
        work(kind="monte_carlo")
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
    result = budget_in("draft", budget("y = V", taken("V", flask, normal(0.0004), unit="л"))).latest.result
    assert (result["value"], result["u"]) == pytest.approx((0.25, 0.0005))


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
    assert ([flag.cause for flag in user.in_force.open_flags], draft.latest.result) == (["budget_withdrawn"], None)


def test_cycles_are_refused(approved, approve_again, api, people):
    a, b = (approved("y = x") for _name in "ab")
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


def diluted(approved, stock, share, **keys):
    return approved("c = s*f", taken("s", stock), quantity("f", share, normal(share / 1000)), **keys)


def test_a_stock_stays_shared_across_its_revisions(approved, approve_again, budget_in):
    stock = approved("c = m", quantity("m", 100, normal(1)))
    first = diluted(approved, stock, 0.1)
    approve_again(stock, {**stock.in_force.document, "title": "Другое название"})()
    total = budget("y = a + b", taken("a", first), taken("b", diluted(approved, stock, 0.2)))
    result = budget_in("draft", total).latest.result
    assert result["u"] == pytest.approx(math.hypot(0.3, 0.01, 0.02))
    assert "mixed_revisions" in warned(result)


def test_a_certificate_stays_shared_at_a_point_and_under_a_name(approved, budget_in, people):
    item = records.create(Item, {"name": "Весы"}, actor=people["analyst"])
    fields = {"item": item, "number": "1", "issuer": "А", "issued_on": "2026-01-01"}
    certificate = records.create(Certificate, {**fields, "entries": [{"expanded": 2, "k": 2}]}, actor=people["analyst"])

    def link(**keys):
        return {"evidence": {"kind": "certificate", "id": certificate.pk}, **keys}

    once = approved("y = x", quantity("x", 1, link()))
    points = [{"label": "p", "inputs": {"b": {"components": [link()]}}}]
    result = budget_in("draft", budget("y = a + b", taken("a", once), quantity("b", 1, link()), points=points))
    assert (result.latest.result["u"], result.latest.result["points"][0]["u"]) == pytest.approx((2, 2))
    pair = [quantity(symbol, 1, link(id="p")) for symbol in "bc"]
    assert budget_in("draft", budget("y = a + b + c", taken("a", once), *pair)).latest.result["u"] == pytest.approx(3)
    both = budget("y = a + d", taken("a", once), taken("d", approved("y = b + c", *pair)))
    assert budget_in("draft", both).latest.result["u"] == pytest.approx(3)


def test_a_source_that_a_stated_correlation_hides_is_warned_of(approved, budget_in):
    stock = approved("c = m", quantity("m", 100, normal(1)))
    tied = diluted(approved, stock, 0.1, correlations=[{"between": ["s", "f"], "r": 0.01}])
    for other, is_hidden in ((diluted(approved, stock, 0.1), True), (tied, False)):
        result = budget_in("draft", budget("y = a + b", taken("a", tied), taken("b", other))).latest.result
        assert ("source_hidden" in warned(result)) == is_hidden


def test_a_budget_by_monte_carlo_hands_on_its_simulated_u(approved, budget_in):
    inputs = quantity("x", 0, normal(1)), quantity("z", 5, normal(0.01))
    source = approved("y = x^2 + z", *inputs, coverage={"rule": "monte_carlo"})
    result = budget_in("draft", budget("y = m", taken("m", source))).latest.result
    assert result["u"] == pytest.approx(source.in_force.full_result["monte_carlo"]["u"])
    assert "source_not_linear" in warned(result)


def test_a_withdrawal_flags_all_that_rest_on_it(approved, people):
    stock = approved("c = m", quantity("m", 100, normal(1)))
    far = diluted(approved, diluted(approved, stock, 0.1), 0.1)
    services.withdraw(stock, "Раствор испорчен", actor=people["manager"])
    assert [flag.cause for flag in far.in_force.open_flags] == ["budget_withdrawn"]
