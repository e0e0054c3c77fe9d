"""What a budget drafted from a procedure's data gives, against figures worked out by hand."""

import math

import pytest

from budgets.authoring.editor.reading import PostedBudget
from budgets.authoring.editor.rendering import form_data
from budgets.engine import evaluate
from budgets.evidence.models import Study
from budgets.register.linking import filled
from tests.documents import case, study, warned
from tests.evidence.test_records import hidden_fields

# Its s is 2, or 2 %.
CONTROL = study("control", values=[98, 100, 102])
RECOVERIES = study("recovery", values=[0.95, 0.98, 0.97, 0.96, 0.99, 0.96])
RMS = math.sqrt((25 + 4 + 9 + 16 + 1 + 16) / 6) / 100


@pytest.fixture
def draft(api, procedure):
    def by(approach="nordtest", without=(), **answers):
        route = f"procedures/{procedure.pk}/draft/"
        choices = api("analyst", "GET", route).json()["approaches"][approach]["choices"]
        choices = {key: choice for key, choice in choices.items() if key not in without}
        return api("analyst", "POST", route, choices | answers).json()

    return by


@pytest.fixture
def add_rounds(api, procedure):
    def add(*assigned, miss=2, unit=""):
        for value in assigned:
            fields = {"date": "2025-01-01", "result": value + miss, "assigned": value, "u_assigned": 0, "unit": unit}
            assert api("analyst", "POST", "rounds/", {"procedure": procedure.pk, **fields}).status_code == 201

    return add


def refused(answer):
    return [error["path"] for error in answer["errors"]]


def test_nordtest_takes_the_root_mean_square_of_recoveries(stored, draft):
    stored(CONTROL)
    stored(RECOVERIES)
    including = {"treatment": "include", "reason": "Nordtest"}
    for made in (draft(**including), draft(without=["recoveries"], **including)):
        assert made["result"]["u"] == pytest.approx(math.hypot(0.02, RMS))
    by_their_mean = draft("recovery", **including)["result"]
    assert by_their_mean["inputs"]["Rec"]["u"] == pytest.approx(math.hypot(0.0316667, 0.0060093), rel=1e-5)


@pytest.mark.parametrize("treatment", ["correct", "neglect", "report", "include"])
def test_recoveries_that_differ_keep_their_spread_under_any_treatment(stored, draft, treatment):
    stored(CONTROL)
    stored(study("recovery", values=[0.8, 1.0] * 8))
    result = draft(treatment=treatment, reason="…")["result"]
    [bias] = result["biases"]
    assert result["inputs"]["Rec"]["u"] > 0.1
    assert result["value"] == pytest.approx(1 / 0.9 if treatment == "correct" else 1)
    assert (bias["bias"], bias["relative"], bias["treatment"]) == (pytest.approx(-0.1), True, treatment)


def test_a_routine_result_averages_its_own_number_of_replicates(stored, draft):
    # s within is 2, and s between is √(16 − 4/3).
    stored(study("anova", groups=[[day - 2, day, day + 2] for day in (96, 100, 104)], mean_of=3))
    for answers, within in (({}, 4), ({"mean_of": 2}, 2)):
        assert draft(**answers)["result"]["u"] == pytest.approx(math.sqrt(16 - 4 / 3 + within) / 100)


@pytest.mark.parametrize(
    "answer", [{"treatment": "correct"}, {"treatment": "report"}, {"mean_of": 2}, {"since": "2025-01-01"}]
)
def test_a_choice_that_would_have_no_effect_is_refused(stored, add_rounds, draft, answer):
    stored(CONTROL)
    assert refused(draft(**answer)) == list(answer)
    add_rounds(100)
    assert refused(draft(**answer)) == list(answer)


def test_the_reason_for_including_rounds_is_kept(stored, add_rounds, draft):
    stored(CONTROL)
    add_rounds(100)
    assert "Так принято" in draft(treatment="include", reason="Так принято")["document"]["description"]["scheme"]


@pytest.mark.parametrize(
    ("assigned", "unit", "answers"),
    [((-20, -1, 12), "", {}), ((1, 6, 12), "°C", {}), ((4, 7, 9), "pH", {}), ((1, 6, 12), "", {"scale": "absolute"})],
)
def test_absolute_rounds_give_one_u_over_the_range(stored, add_rounds, draft, assigned, unit, answers):
    stored(CONTROL | {"unit": unit})
    add_rounds(*assigned, unit=unit)
    result = draft(value=5, low=-30, high=120, **answers)["result"]
    assert (result["u"], result["scope"]["apply"]) == (pytest.approx(math.hypot(2, 2)), "constant")
    assert not warned(result) & {"evidence_unit", "absolute_on_a_factor", "scope_unchecked", "scope_understates"}


def test_a_blank_round_is_a_term_in_the_unit_of_the_result(stored, add_rounds, draft):
    stored(CONTROL | {"unit": "мг/дм³"})
    add_rounds(0, 500, miss=30, unit="мкг/дм³")
    scope = draft(value=1, low=0.1, high=10)["result"]["scope"]
    assert (scope["s0"], scope["s1"]) == pytest.approx((0.03, 0.02))


def test_a_control_series_of_sorted_pairs_gives_its_whole_scatter(api, procedure, draft):
    fields = {"procedure": procedure.pk, "material": "Вода", "chart": "ranges"}
    series = api("analyst", "POST", "qc/", fields).json()["id"]
    for first, second in case("duplicates-smaller-first")["pairs"]:
        api("analyst", "POST", "qc-results/", {"series": series, "value": first, "second": second})
    result = draft("recovery", scale="absolute", value=10)["result"]
    assert (result["u"], "steady_offset" in warned(result)) == (pytest.approx(0.180278, rel=1e-5), True)


BY_LEVEL = [[1, 0.2], [4, 0.5], [7, 0.8], [10, 1.1], [20, 2.1]]
MATERIAL = study("reference_material", mean=9.5, s=0.1, n=10, certified=10, u_certified=0.05)


@pytest.mark.sweep
@pytest.mark.parametrize("split", [None, 3])
@pytest.mark.parametrize("treatment", ["correct", "include"])
@pytest.mark.parametrize(
    ("precision", "bias", "scale"),
    [
        (CONTROL, RECOVERIES, "relative"),
        (CONTROL, RECOVERIES, "absolute"),
        (CONTROL, MATERIAL, "absolute"),
        (study("level", points=BY_LEVEL), MATERIAL, "absolute"),
        (study("level", points=BY_LEVEL, form="linear"), RECOVERIES, "absolute"),
    ],
)
def test_a_draft_holds_over_its_range(stored, draft, precision, bias, scale, treatment, split):
    stored(precision)
    stored(bias)
    made = draft(scale=scale, treatment=treatment, reason="…", value=5, low=2, high=15, split=split)
    assert made["document"]["scope"]["varies"] == "x"
    assert not warned(made["result"]) & {"scope_unchecked", "scope_understates", "u_varies"}
    if points := made["result"].get("points"):
        assert (points[0]["value"], points[-1]["value"]) == pytest.approx((2, 15))


def test_a_draft_passes_through_the_editor_whole(stored, add_rounds, draft):
    stored(CONTROL)
    recoveries = stored(RECOVERIES)
    add_rounds(10, 20)
    for answers in ({"scale": "absolute"}, {"bias": f"study-{recoveries.pk}", "treatment": "include", "reason": "…"}):
        document = draft(value=5, low=2, high=15, **answers)["document"]
        edited = filled(PostedBudget(form_data(document)).document).document
        assert evaluate(edited)["u"] == evaluate(document)["u"]


def test_rounds_that_the_first_release_stored_as_relative_draft_as_absolute(stored, draft):
    stored(CONTROL)
    record = stored(study("proficiency", unit="°C", rounds=[{"result": x + 2, "assigned": x} for x in (-20, -1, 12)]))
    Study.objects.filter(pk=record.pk).update(summary={"u": 1.16, "relative": True})
    assert Study.objects.get(pk=record.pk).u_text.split() == ["2", "°C"]
    assert draft(value=5)["result"]["u"] == pytest.approx(math.hypot(2, 2))


@pytest.mark.parametrize(("estimate", "u"), [("", 0.180278), ("pooled", 0.180278), ("differences", 0.0387298)])
def test_the_estimate_of_duplicates_is_chosen_on_their_form(procedure, browser_of, estimate, u):
    rows = (";".join(map(str, pair)) for pair in case("duplicates-smaller-first")["pairs"])
    data = {"table": "\n".join(["Результат 1;Результат 2", *rows]), "conditions": "repeatability", "estimate": estimate}
    url, browser = f"/procedures/{procedure.pk}/studies/new/duplicates/", browser_of("analyst")
    preview = browser.post(url, data).text
    browser.post(url, {**data, **hidden_fields(preview), "role": ["first", "second"], "save": ""})
    record = Study.objects.get()
    assert (record.settings.get("estimate", ""), record.main_figures["u"]) == (estimate, pytest.approx(u, rel=1e-5))


@pytest.mark.sweep
@pytest.mark.parametrize("treatment", ["correct", "report", "include"])
def test_a_routine_result_gets_the_draft_s_own_u_and_its_bias(stored, draft, budget_in, api, treatment):
    stored(study("control", values=[9.9, 10, 10.1] * 4, unit="мг/л"))
    stored(study("recovery", mean=0.8, s=0.04, n=16))
    made = draft("recovery", scale="absolute", treatment=treatment, reason="…", value=5, low=1, high=20)
    budget_in("approved", made["document"] | {"monte_carlo": {"trials": 20_000}})
    asked = [{"procedure": "МВИ-1", "value": value} for value in (1, 20)]
    answers = api("auditor", "POST", "statements/", {"results": asked}).json()["results"]
    s, recovery = 0.1 * math.sqrt(8 / 11), 0.8 if treatment == "correct" else 1
    u_recovery = math.hypot(0.01, 0.2 * (treatment == "include"))
    for value, answer in zip((1, 20), answers, strict=True):
        assert answer["u"] == pytest.approx(math.hypot(s, value * u_recovery) / recovery, rel=5e-3)
        [bias] = answer["biases"]
        assert (bias["bias"], bias["relative"], bias["treatment"]) == (pytest.approx(-0.2), True, treatment)
