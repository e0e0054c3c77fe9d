import datetime
import io
import math

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from budgets.catalog.models import Procedure
from budgets.catalog.services import set_capability
from budgets.engine import evaluate
from budgets.register import services
from budgets.register.accreditation import claims_of
from tests.documents import PASSWORD, budget, normal, quantity


def point(label, value, u):
    return {"label": label, "inputs": {"x": {"value": value, "components": [normal(u)]}}}


POINTS = [point("low", 1, math.hypot(0.1, 0.02)), point("high", 10, math.hypot(0.1, 0.2))]
PARTS = [{"range": [0, 5], "point": "low"}, {"range": [5, 20], "apply": "relative", "point": "high"}]


def scoped(u=0.1, scope=(), **keys):
    keys = {"measurand": {"symbol": "y", "unit": "мг/кг"}, "monte_carlo": {"trials": 20_000}, **keys}
    return budget("y = x", quantity("x", 10, normal(u)), scope={"range": [0, 20], **dict(scope)}, **keys)


@pytest.fixture
def approved(budget_in):
    return lambda *arguments, **keys: budget_in("approved", scoped(*arguments, **keys))


@pytest.fixture
def ask(api):
    def answer(value=None, **keys):
        return api(
            "auditor", "POST", "statements/", {"results": [{"procedure": "МВИ-1", "value": value, **keys}]}
        ).json()["results"][0]

    return answer


def refusal(answer):
    assert set(answer) == {"id", "errors"}
    return answer["errors"][0]["code"], answer["errors"][0]["path"].removeprefix("results.0.")


@pytest.mark.parametrize(
    ("scope", "points", "wanted"),
    [
        ({}, [], {0: 0.1, 20: 0.1}),
        ({}, POINTS, {1: math.hypot(0.1, 0.2)}),
        ({"apply": "relative", "range": [-20, 20]}, [], {4: 0.04, -4: 0.04}),
        ({"apply": "level"}, POINTS, {0: 0.1, 15: math.hypot(0.1, 0.3)}),
        (
            {"apply": "ranges", "ranges": PARTS},
            POINTS,
            {2: math.hypot(0.1, 0.02), 5: math.hypot(0.05, 0.1), 20: math.hypot(0.2, 0.4)},
        ),
    ],
)
def test_each_way_of_applying_a_budget(scope, points, wanted, approved, ask):
    found = approved(scope=scope, points=points)
    for value, u in wanted.items():
        answer = ask(value)
        assert (answer["u"], answer["expanded"], answer["k"]) == pytest.approx((u, 2 * u, 2))
        assert (answer["budget"], answer["revision"], answer["report_number"]) == (found.pk, 1, str(found.in_force))
    assert refusal(ask(20.001)) == ("out_of_range", "value")


def test_a_fit_with_no_range_is_not_taken_beyond_its_points(approved, ask):
    approved(scope={"apply": "level", "range": None}, points=POINTS)
    assert ("errors" in ask(10), refusal(ask(11))[0]) == (False, "out_of_range")


def test_the_model_is_calculated_again_from_the_days_readings(budget_in, ask):
    inputs = quantity("m", 100, normal(1), unit="мг"), quantity("V", 10, normal(0.01, relative=True))
    scope = {"apply": "model", "reading": "m", "range": [1, 50]}
    budget_in("approved", budget("c = m/V", *inputs, scope=scope, monte_carlo={"trials": 20_000}))
    for answer, c, m in (
        (ask(200), 20, 200),
        (ask(inputs={"m": 50, "V": 5}), 10, 50),
        (ask(50, inputs={"V": 5}), 10, 50),
    ):
        assert (answer["value"], answer["u"]) == pytest.approx((c, c * math.hypot(1 / m, 0.01)))
    assert refusal(ask(600)) == ("out_of_range", "value")
    assert refusal(ask(30, inputs={"m": 50, "V": 5})) == ("invalid", "value")
    assert refusal(ask(inputs={"V": 5})) == ("invalid", "inputs")
    assert refusal(ask(50, inputs={"v": 5})) == ("unknown_symbol", "inputs.v")
    assert refusal(ask(50, inputs={"V": 0})) == ("not_finite", "inputs")


@pytest.mark.parametrize("value", [0.05, 9.7, 9.8, 9.9, 10.2, 10.3])
def test_it_has_the_fields_of_a_single_result(value, approved, ask):
    approved(rounding={"digits": 1})
    keys = {"limits": {"upper": 10}, "rule": "non_binary", "bounds": {"lower": 0}}
    single = evaluate(
        {"format": "labuncert/1", "kind": "result", "value": value, "u": 0.1, "rounding": {"digits": 1}, **keys}
    )
    answer = ask(value, **keys)
    assert {key: answer[key] for key in single} == single


def test_the_line_in_each_language_and_unit(approved, api, ask):
    approved()
    result = {"procedure": "МВИ-1", "value": "9,9", "limits": {"upper": 10}, "rule": "non_binary"}
    lines = [
        api("auditor", "POST", "statements/", {"results": [result], "language": language}).json()["results"][0]["line"]
        for language in ("ru", "en")
    ]
    assert lines == [
        "(9,90 ± 0,20) мг/кг; k = 2; P = 0,95; условно соответствует",
        "(9.90 ± 0.20) мг/кг; k = 2; P = 0.95; conditionally conforms",
    ]
    in_kazakh = api("auditor", "POST", "statements/", {"results": [result]}, **{"Accept-Language": "kk"})
    assert "шартты" in in_kazakh.json()["results"][0]["line"]
    answer = ask(20_000, unit="µg/kg", limits={"upper": 19_000})
    assert (answer["value"], answer["expanded"], answer["decision"]) == (20_000, pytest.approx(200), "fail")
    assert ask(0.05, bounds={"lower": 0})["line"].startswith("0,05 [0,00; 0,25] мг/кг")
    assert refusal(ask(1, unit="мг/л")) == ("dimension", "unit")


def test_a_bad_result_does_not_stop_the_others(approved, api, procedure, budget_in, ask):
    assert refusal(ask(1)) == ("no_budget", "procedure")
    budget_in("approved")
    assert refusal(ask(1)) == ("no_scope", "procedure")
    approved(scope={"apply": "relative"})
    good = {"procedure": "МВИ-1", "value": 1}
    odd = [
        {"value": 0},
        {"value": "много"},
        {"value": None},
        {"procedure": "?"},
        {"u": 1},
        {"date": "9999-01-01"},
        {"date": 5},
    ]
    results = [*({**good, **keys, "id": [place]} for place, keys in enumerate(odd)), 7, {**good, "id": "last"}]
    answers = api("auditor", "POST", "statements/", {"results": results}).json()["results"]
    assert [answer["id"] for answer in answers] == [*([place] for place in range(7)), None, "last"]
    assert [answer["errors"][0]["path"] for answer in answers[:-1]] == [
        f"results.{path}" for path in ("0.value", "1.value", "2.value", "3.procedure", "4.u", "5.date", "6.date", "7")
    ]
    assert (answers[0]["errors"][0]["code"], answers[-1]["expanded"]) == ("zero_uncertainty", pytest.approx(0.02))
    assert api("auditor", "POST", "statements/", {"results": [good] * 10_001}).status_code == 413


def test_the_matrix_chooses_and_two_that_fit_are_refused(approved, ask):
    approved(0.1, {"matrix": "Мёд"})
    assert (ask(1)["u"], refusal(ask(1, matrix="Хлеб"))) == (0.1, ("no_matrix", "matrix"))
    approved(0.2, {"matrix": "Вода"})
    approved(0.3, {"matrix": "Вода", "range": [20, 30]})
    assert [ask(value, matrix=matrix)["u"] for value, matrix in ((1, " мед"), (1, "ВОДА"), (25, ""))] == [0.1, 0.2, 0.3]
    assert refusal(ask(1))[0] == refusal(ask(20, matrix="Вода"))[0] == "ambiguous"


def test_under_the_reporting_limit(approved, ask):
    approved(scope={"range": [0.5, 5], "reporting_limit": 0.5})
    approved(scope={"range": [10, 20], "reporting_limit": 10})
    answer = ask(-0.02, limits={"upper": 1}, rule="guarded_acceptance")
    assert (answer["value"], answer["expanded"], answer["statement"]["value"]) == (-0.02, None, "< 0.5")
    assert answer["line"] == "< 0,5 мг/кг; соответствует"
    assert ask(0.1, limits={"upper": 0.3})["decision"] is None
    assert ask(100, unit="мкг/кг")["line"] == "< 500 мкг/кг"
    assert (ask(0.5)["below_reporting_limit"], refusal(ask(7))[0]) == (False, "out_of_range")


def test_never_less_than_the_cmc_even_one_set_later(approved, ask, procedure, people):
    set_capability(procedure, {"expanded": "0.0201*x"}, "Аккредитация", actor=people["manager"])
    approved(0.1, {"apply": "level"}, points=POINTS)
    assert ask(1)["statement"]["expanded"] == "0.20"
    set_capability(procedure, {"expanded": "101*x", "unit": "мкг/г"}, "Новая", actor=people["manager"])
    answer = ask(1)
    assert (answer["expanded"], answer["statement"]["expanded"]) == (pytest.approx(101), "110")
    assert (answer["warnings"][0]["code"], answer["flags"][0]["cause"]) == ("below_cmc", "cmc_changed")


def test_the_revision_in_force_on_that_date(approved, ask, people, work, later):
    days = [timezone.localdate() + datetime.timedelta(days=count) for count in (-1, 0, 10, 20)]
    found = approved(0.1)
    later(10)
    services.revise(found, actor=people["analyst"])
    services.save_draft(found, scoped(0.2), actor=people["analyst"])
    services.submit(found, actor=people["analyst"])
    work(kind="monte_carlo")
    assert ask(1)["u"] == 0.1
    services.approve(found, PASSWORD, actor=people["manager"])
    later(10)
    services.withdraw(found, "Не нужна", actor=people["manager"])
    assert [ask(1, date=f"{day:%d.%m.%Y}").get("u") for day in days] == [None, 0.1, 0.2, None]


def test_queries_do_not_grow_with_the_results(approved, api):
    counts = []
    for matrices in (["a"], ["b", "c", "d"]):
        for matrix in matrices:
            approved(scope={"matrix": matrix})
        results = [{"procedure": "МВИ-1", "value": 1, "matrix": matrix} for matrix in matrices] * 50 * len(matrices)
        with CaptureQueriesContext(connection) as queries:
            assert all(
                "line" in answer
                for answer in api("auditor", "POST", "statements/", {"results": results}).json()["results"]
            )
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_table_comes_back_with_u_and_the_decision(approved, browser_of, api):
    approved()
    browser, form = browser_of("auditor"), {"procedure": "МВИ-1", "rule": "guarded_acceptance"}
    assert "(1,50 ± 0,20)" in browser.get("/statements/", {**form, "value": "1,5"}).text
    form["table"] = "Проба;Результат, мкг/кг;ПДК;Заказчик\n=А;1500,5;2000;Один\nБ;1900;2000;Два\nВ;99000;2000;Три"
    table = browser.post("/statements/table/", form).context["table"]
    shown = {"digest": table.digest, "shape": table.shape, "role": table.roles, "download": ""}
    by_api = api("auditor", "POST", "statements/table/?procedure=МВИ-1&rule=guarded_acceptance", form["table"])
    for answer in (browser.post("/statements/table/", form | shown), by_api):
        sheet = openpyxl.load_workbook(io.BytesIO(answer.content)).active
        rows = list(sheet.values)
        assert [row[3:7] for row in rows[1:]] == [
            ("Один", 200, 2, "соответствует"),
            ("Два", 200, 2, "не соответствует"),
            ("Три", None, None, None),
        ]
        assert (sheet["A2"].data_type, "вне" in rows[3][-1]) == ("s", True)


def test_cells_in_per_cent_keep_their_unit(approved, api):
    approved(measurand={"symbol": "y", "unit": "%"})
    answer = api("auditor", "POST", "statements/table/?procedure=МВИ-1", "Результат;Не более\n5,5 %;5\n4 %;5")
    assert [row[5] for row in openpyxl.load_workbook(io.BytesIO(answer.content)).active.values][1:] == [
        "(5,50 ± 0,20) %; k = 2; P = 0,95; не соответствует",
        "(4,00 ± 0,20) %; k = 2; P = 0,95; соответствует",
    ]


@pytest.mark.parametrize(
    ("query", "table", "wanted"),
    [
        ("upper=2&unit=мг/кг", "Результат;Ед. изм.\n1500;мкг/кг\n3;мг/кг", ["соответствует", "не соответствует"]),
        ("upper=2", "Результат;Ед. изм.\n1500;мкг/кг\n3;мг/кг", [None, "не соответствует"]),
        ("", "Результат;ПДК, мкг/кг\n1,5;2000\n3;2000", ["соответствует", "не соответствует"]),
    ],
)
def test_limits_given_apart_from_their_result_keep_their_own_unit(query, table, wanted, approved, api):
    approved()
    answer = api("auditor", "POST", f"statements/table/?procedure=МВИ-1&{query}", table)
    assert [row[4] for row in openpyxl.load_workbook(io.BytesIO(answer.content)).active.values][1:] == wanted


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


def test_a_value_that_is_a_reading_is_in_the_readings_unit(budget_in, ask):
    inputs = quantity("m", 100, normal(1), unit="мг"), quantity("M", 10, normal(0.001, dof=2, relative=True))
    keys = {"measurand": {"symbol": "w", "unit": "%"}, "monte_carlo": {"trials": 20_000}}
    budget_in("approved", budget("w = m/M", *inputs, scope={"apply": "model", "reading": "m"}, **keys))
    for answer in (ask(200), ask(0.2, unit="г")):
        assert (answer["value"], answer["unit"], codes(answer)) == (20, "%", ["taken_as_reading"])
    assert refusal(ask(20, unit="%")) == ("dimension", "unit")
    # At this level the component with two degrees of freedom is the largest.
    assert (ask(inputs={"m": 1e5})["k"], ask(inputs={"m": 100})["k"]) == (4.53, 2)


def test_a_bayesian_interval_is_no_narrower_than_the_cmc(approved, ask, procedure, people):
    approved()
    set_capability(procedure, {"expanded": 1}, "Новая", actor=people["manager"])
    assert ask(10, bounds={"lower": 0, "approach": "bayesian"})["interval"] == pytest.approx([9, 11])
    conformity = {"bounds": {"lower": 0, "approach": "bayesian"}}
    alone = evaluate(scoped(cmc={"expanded": 1}, conformity=conformity))
    assert alone["conformity"]["interval"] == pytest.approx([9, 11])
    [(_procedure, [claim])] = claims_of([Procedure.objects.get()], None)
    assert claim.statements[0][1].split()[-2:] == ["1", "мг/кг"]


def test_what_must_not_pass_in_silence(approved, ask):
    approved(0.1, {"matrix": "Мёд", "range": [-5, 5]})
    approved(0.2, {"matrix": "Вода", "range": [10, 20]})
    assert (ask(15)["matrix"], codes(ask(15)), codes(ask(15, matrix="вода"))) == ("Вода", ["matrix_assumed"], [])
    beyond = ask(-3, matrix="Мёд", bounds={"lower": 0})
    assert (beyond["line"][:14], codes(beyond)) == ("(−3,00 ± 0,20)", ["empty_interval"])
    assert refusal(ask(1, unit="мл/м³")) == ("dimension", "unit")
