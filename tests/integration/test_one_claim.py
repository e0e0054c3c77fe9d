"""One figure for one result: in a statement, in the register's list, in the scope and on the report's cover."""

import io
import json
import re
from pathlib import Path

import openpyxl
import pytest
from django.utils.html import strip_tags

from budgets.catalog.records import services as records
from budgets.catalog.services import set_capability
from budgets.evidence.models import Result, Series
from budgets.evidence.services import qc
from reports.content import report_html
from tests.claims import RUN, made_up
from tests.documents import assert_figures, budget, normal, quantity, warned


@pytest.fixture
def approved(budget_in, procedure, people):
    def approve(document, cmc=None):
        if cmc := cmc or document.get("cmc"):
            set_capability(procedure, cmc, "Аккредитация", actor=people["manager"])
            procedure.refresh_from_db()
        return budget_in("approved", {**document, "monte_carlo": {"trials": 50_000, "seed": 1}})

    return approve


@pytest.fixture
def ask(api):
    def answer(value=None, language="ru", **keys):
        body = {"results": [{"procedure": "МВИ-1", "value": value, **keys}], "language": language}
        return api("auditor", "POST", "statements/", body).json()["results"][0]

    return answer


def folded(html):
    return " ".join(strip_tags(html).split())


@pytest.mark.sweep
@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("cases").glob("*.json")), ids=lambda path: path.stem)
def test_case(path, approved, ask):
    case = json.loads(path.read_text("utf-8"))
    for document in case["budgets"]:
        approved(document, case.get("cmc"))
    for item in case["asks"]:
        answer = ask(language="en", **item["ask"])
        if "refused" in item:
            assert answer["errors"][0]["code"] == item["refused"]
        else:
            assert_figures(answer, item)
            assert re.search(item.get("line", ""), answer["line"])


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(100, 130))
def test_the_list_the_cover_and_the_api_agree(seed, approved, ask, api, browser_of):
    made = made_up(seed)
    revision = approved(made.document).in_force
    scope, is_reading = revision.full_result["scope"], made.document["scope"]["apply"] == "model"

    def stated(x):
        return ask(x / made.slope if is_reading else x)

    cover = folded(report_html(revision, "ru").partition("<h2>1.")[0])
    amount, *_k, probability = folded(
        stated(revision.full_result["value"])["line"].partition("; с поправкой")[0].partition("; без")[0]
    ).rsplit("; ", 1)
    assert f"{amount}; {probability}" in cover
    for row in scope["levels"]:
        assert stated(row["value"])["expanded"] == pytest.approx(row["expanded"], rel=0.01 if is_reading else 1e-9)
    [claimed] = api("auditor", "GET", "scope/").json()["results"][0]["budgets"]
    assert all(
        folded(statement["uncertainty"]).partition("; с поправкой")[0].partition("; без")[0] in cover
        for statement in claimed["statements"]
    )
    listed = re.search(r'<td class="figure">\s*([^<]+)', browser_of("auditor").get("/", {"q": "МВИ"}).text)[1]
    least, largest = (stated(row["value"])["statement"] for row in scope["extremes"])
    if "%" in listed:
        assert f"U = {folded(listed)}" in cover
    elif "/+" not in listed and "interval" not in least:
        assert folded(listed).replace(",", ".").split()[:-1:2] == list(
            dict.fromkeys([least["expanded"], largest["expanded"]])
        )


def relative(**keys):
    scope = {"apply": "relative", "range": [0.1, 20], "varies": "x", **keys.pop("scope", {})}
    return budget("y = x", quantity("x", 1, normal(0.05, relative=True)), scope=scope, **keys)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("value", "keys", "line"),
    [
        ("<0,05", {"limits": {"upper": 0.05, "strict": True}}, "< 0,05; соответствует"),
        ("≤ 0,05", {"limits": {"upper": 0.05, "strict": True}}, "≤ 0,05"),
        ("менее 0,5", {"limits": {"upper": 0.52}, "rule": "guarded_acceptance"}, "< 0,5"),
        ("<0,5", {"limits": {"upper": 0.56}, "rule": "guarded_acceptance"}, "< 0,5; соответствует"),
        ("<0,5", {"limits": {"lower": 1}}, "< 0,5; не соответствует"),
        ("<0,5", {"limits": {"lower": 0, "upper": 1}}, "< 0,5"),
        ("<0,5", {"limits": {"lower": 0, "upper": 1}, "bounds": {"lower": 0}}, "< 0,5; соответствует"),
        (">10", {"limits": {"upper": 10}}, "> 10; не соответствует"),
        (">10,5", {"limits": {"upper": 10}, "rule": "guarded_rejection"}, "> 10,5"),
        (">50", {"limits": {"upper": 10}, "rule": "non_binary"}, "> 50; не соответствует"),
        (">13", {"limits": {"lower": 10}, "rule": "guarded_acceptance"}, "> 13; соответствует"),
    ],
)
def test_a_bound_gets_a_decision_only_where_every_result_beyond_it_would(value, keys, line, approved, ask):
    approved(relative())
    answer = ask(value, **keys)
    assert (answer["line"], answer["expanded"]) == (line, None)


def test_a_bound_in_a_table_and_on_the_page(approved, api, browser_of):
    approved(relative())
    table = "Проба;Результат\nА;<0,05\nБ;0,5\nВ;> 13"
    answer = api("auditor", "POST", "statements/table/?procedure=МВИ-1&upper=0,5&strict=true", table)
    rows = list(openpyxl.load_workbook(io.BytesIO(answer.content)).active.values)
    assert [row[2:5] for row in rows[1:]] == [
        (None, None, "соответствует"),
        (0.05, 2, "не соответствует"),
        (None, None, "не соответствует"),
    ]
    assert (
        "&lt; 0,05; соответствует"
        in browser_of("auditor").get("/statements/", {"procedure": "МВИ-1", "value": "<0,05", "upper": "1"}).text
    )


def test_a_reading_under_a_bound_may_give_a_result_over_one(approved, ask):
    approved(budget("y = 100 - x", quantity("x", 1, normal(0.1)), scope={"apply": "model", "reading": "x"}))
    assert ask("<0,5", limits={"lower": 99})["line"] == "> 99,5; соответствует"


def test_a_budget_is_named_where_two_fit(approved, ask):
    low, high = approved(relative(title="Низкие")), approved(relative(scope={"range": [20, 50]}))
    assert ask(20)["errors"][0]["code"] == "ambiguous"
    named = [ask(20, budget=name)["budget"] for name in (low.pk, "низкие", str(high.in_force))]
    assert named == [low.pk, low.pk, high.pk]
    assert [ask(bound)["budget"] for bound in ("<20", ">20")] == [low.pk, high.pk]
    assert ask(20, budget=99)["errors"][0]["path"] == "results.0.budget"


def test_model_tells_its_warnings_and_refuses_limits_in_the_readings_unit(approved, ask):
    line = {"kind": "calibration", "points": [[1, 0.1], [2, 0.21], [3, 0.29], [4, 0.41], [5, 0.5]], "signals": [0.3]}
    inputs = quantity("m", None, {"study": line}, unit="мг"), quantity("M", 10)
    approved(
        budget("w = m/M", *inputs, scope={"apply": "model", "reading": "m"}, measurand={"symbol": "w", "unit": "%"})
    )
    assert ("outside_levels" in warned(ask(9)), "outside_levels" in warned(ask(4))) == (True, False)
    assert ask(0.004, unit="г", limits={"upper": 0.005})["errors"][0]["code"] == "dimension"


def test_under_model_a_named_input_has_the_range(approved, ask):
    inputs = quantity("X", 403, normal(1)), quantity("X_0", 400, normal(0.001, relative=True))
    approved(budget("E = X - X_0", *inputs, scope={"apply": "model", "varies": "X_0", "range": [0, 1600]}))
    assert ask(inputs={"X": 998, "X_0": 1000})["line"].startswith("(−2,0 ± 2,8)")
    assert ask(inputs={"X": 2002, "X_0": 2000})["errors"][0]["code"] == "out_of_range"


def test_a_lopsided_interval_has_both_ends_and_no_k_everywhere(approved, ask, api, browser_of):
    inputs = quantity("x", 10), quantity("e", 0, normal(0.2))
    keys = {"coverage": {"rule": "monte_carlo"}, "scope": {"apply": "relative", "varies": "x"}, "monte_carlo": RUN}
    revision = approved(budget("y = x*exp(e)", *inputs, **keys)).in_force
    assert ask(10)["line"] == "10,0 [6,7; 14,9]; P = 0,95"
    for text in (report_html(revision, "ru"), browser_of("auditor").get(revision.get_absolute_url()).text):
        assert ("10,0 [6,7; 14,9]" in text, "10,0 ±" in text, "k =" in folded(text)) == (True, False, False)
    assert "−33/+49 % от результата" in browser_of("auditor").get("/").text
    sheet = openpyxl.load_workbook(
        io.BytesIO(api("auditor", "POST", "statements/table/?procedure=МВИ-1", "Результат\n10\n10").content)
    )
    assert list(sheet.active.values)[1][1:3] == ("−3,3/+4,9", None)


def test_a_reported_bias_reaches_the_line_the_cover_and_the_lists(approved, ask, browser_of):
    case = json.loads((Path(__file__).with_name("cases") / "bias-report.json").read_text("utf-8"))
    revision, browser = approved(case["budgets"][0]).in_force, browser_of("auditor")
    cover = report_html(revision, "ru").partition("<h2>1.")[0]
    for text in (ask(1)["line"], cover, browser.get("/").text, browser.get("/scope/").text):
        assert "на смещение −30 %" in folded(text)


def test_a_per_cent_of_the_result_and_the_unit_per_cent_look_unlike(approved, browser_of):
    in_per_cent = {"measurand": {"symbol": "y", "unit": "%"}}
    approved(relative(**in_per_cent))
    approved(relative(scope={"apply": "constant", "range": [0.9, 1], "matrix": "Мед"}, **in_per_cent))
    page = folded(browser_of("auditor").get("/").text)
    assert ("10 % от результата" in page, "0,10 % абс." in page) == (True, True)


def test_a_series_out_of_control_warns_in_statements_and_the_approver(
    approved, ask, procedure, people, budget_in, browser_of
):
    approved(relative())
    by = {"actor": people["analyst"]}
    qc.set_limits(
        series := records.create(Series, {"procedure": procedure, "material": "ГСО"}, **by), centre=1, sigma=0.05, **by
    )
    assert not warned(ask(1))
    qc.add_result(Result, {"series": series, "value": 1.3}, **by)
    assert warned(ask(1)) == {"qc_out_of_control"}
    waiting = budget_in("simulated", relative(scope={"range": [30, 40]}, monte_carlo={"trials": 20_000}))
    assert "вне контроля" in browser_of("manager").get(waiting.get_absolute_url()).text.partition('id="approve"')[2]


def test_a_bound_is_not_passed_where_a_lower_result_would_fail(approved, ask):
    approved(budget("y = x", quantity("x", 5, normal(1)), scope={"range": [1, 10], "varies": "x"}))
    approved(budget("y = x", quantity("x", 15, normal(0.1)), scope={"range": [10, 20], "varies": "x"}))
    decisions = [ask("<11", limits={"upper": upper}, rule="guarded_acceptance")["decision"] for upper in (11.5, 12.1)]
    assert decisions == [None, "pass"]


def test_an_inputs_bias_is_given_with_its_effect_on_the_result(approved, ask):
    study = {"kind": "recovery", "mean": 0.7, "s": 0.05, "n": 20}
    inputs = quantity("c", 5, normal(0.1)), quantity("R", None, {"study": study, "bias": {"treatment": "report"}})
    approved(budget("y = 100 - c/R", *inputs, scope={"apply": "recalculate", "varies": "c", "range": [70, 99]}))
    assert ask(80, language="en")["line"].endswith("a bias of −30 % in R, which moves a result of 80 by 6")


def test_the_end_of_a_range_in_another_scale_is_within_it(approved, ask):
    keys = {"measurand": {"symbol": "y", "unit": "°C"}, "scope": {"range": [0, 40], "varies": "x"}}
    approved(budget("y = x", quantity("x", 20, normal(0.1)), **keys))
    assert [ask(value, unit="°F")["expanded"] for value in (32, 104)] == pytest.approx([0.36, 0.36])


def test_a_reported_bias_is_not_passed_over_in_a_decision(approved, ask):
    approved(json.loads((Path(__file__).with_name("cases") / "bias-report.json").read_text("utf-8"))["budgets"][0])
    assert [warned(ask(1, limits={"upper": upper})) for upper in (1.2, 1.5)] == [{"bias_could_decide"}, set()]
    assert warned(ask(1, corrected=False)) == {"not_corrected"}
    assert warned(ask("<1", limits={"upper": 0.5})) == {"no_decision"}


def test_a_correction_says_what_it_did(approved, ask):
    approved(json.loads((Path(__file__).with_name("cases") / "bias-correct.json").read_text("utf-8"))["budgets"][0])
    assert ask(1, corrected=False)["biases"][0]["effect"] == pytest.approx(1 / 0.7 - 1)
    assert "5,714" in ask(4, corrected=False)["errors"][0]["message"]


def test_evidence_of_a_matrix_that_no_budget_covers_is_pointed_out(approved, procedure, people, browser_of):
    approved(relative(scope={"matrix": "Вода питьевая"}))
    for matrix in ("питьевая вода", "Вода сточная"):
        records.create(Series, {"procedure": procedure, "material": "ГСО", "matrix": matrix}, actor=people["analyst"])
    page = browser_of("analyst").get(f"/procedures/{procedure.pk}/").text
    assert re.findall("на матрицу «(.+?)»", page) == ["Вода сточная"]
