import datetime

import pytest
from django.db import transaction
from django.utils import timezone

from budgets.evidence.models import Result

TABLE = "Дата;Результат\n" + "\n".join(f"{day:02}.03.2025;{100 + (-1) ** day}" for day in range(1, 21))


@pytest.fixture
def series(api, procedure):
    def make(**fields):
        return api("analyst", "POST", "qc/", {"procedure": procedure.pk, "material": "ГСО", **fields}).json()["id"]

    return make


def enter(api, series, value, **fields):
    answer = api("analyst", "POST", "qc-results/", {"series": series, "value": value, **fields}).json()
    return answer["state"], answer["signals"]


def test_limits_come_from_a_period_and_old_points_keep_theirs(api, series):
    pk = series()
    route = f"qc/{pk}/"
    assert enter(api, pk, 110, date="2025-02-01") == ("no_limits", [])
    assert api("analyst", "POST", route + "limits/", {}).status_code == 400
    api("analyst", "POST", route + "import/", TABLE)
    [first] = api("analyst", "POST", route + "limits/", {"since": "2025-03-01"}).json()["limits"]
    assert (first["centre"], first["sigma"], first["count"]) == (100, pytest.approx((20 / 19) ** 0.5), 20)
    assert Result.objects.first().signals == "beyond_3s"
    assert enter(api, pk, "102,5") == ("warning", [])
    assert enter(api, pk, 102.5) == ("out_of_control", ["two_of_three"])

    assert api("analyst", "POST", route + "limits/", {"sigma": 5}).json()["errors"][0]["path"] == "reason"
    api("analyst", "POST", route + "limits/", {"centre": 100, "sigma": 5, "reason": "Новый прибор"})
    assert enter(api, pk, 104) == ("in_control", [])
    assert enter(api, pk, 104, date=str(timezone.localdate() - datetime.timedelta(days=5)))[0] == "out_of_control"
    assert Result.objects.filter(limits=first["id"]).count() == 24


def test_a_correction_judges_the_later_points_again_and_an_old_file_does_not_undo_it(api, series):
    route = f"qc/{series()}/"
    api("analyst", "POST", route + "limits/", {"centre": 100, "sigma": 1})
    table = "Дата;Результат\n01.03.2025;125\n02.03.2025;102,5\n02.03.2025;100\n02.03.2025;100"
    assert api("analyst", "POST", route + "import/", table + "\n03.03.2999;100").status_code == 400
    assert api("analyst", "POST", route + "import/", table).json()["added"] == 4
    assert [result.signals for result in Result.objects.all()] == ["beyond_3s", "two_of_three", "", ""]
    api("analyst", "PATCH", f"qc-results/{Result.objects.first().pk}/", {"value": 100.5, "reason": "Опечатка"})
    assert [result.state for result in Result.objects.all()[:2]] == ["in_control", "warning"]
    for again in (table, api("auditor", "GET", route + "table.csv").content.decode()):
        assert api("analyst", "POST", route + "import/", again).json()["added"] == 0


@pytest.mark.parametrize(("chart", "scale"), [("ranges", 1), ("relative_ranges", 10)])
def test_a_chart_of_ranges(chart, scale, api, series, browser_of):
    pk = series(chart=chart)
    api("analyst", "POST", f"qc/{pk}/limits/", {"sigma": 1})
    states = [enter(api, pk, scale * (100 - half), second=scale * (100 + half))[0] for half in (1.4, 1.5, 0, 0, 1.85)]
    assert states == ["in_control", "warning", "in_control", "in_control", "out_of_control"]
    assert api("analyst", "POST", "qc-results/", {"series": pk, "value": 1}).json()["errors"][0]["path"] == "second"
    assert "<svg" in browser_of("auditor").get(f"/qc/{pk}/").text


def test_one_field_answers_at_once_and_a_signal_takes_a_comment(api, series, browser_of):
    pk = series()
    api("analyst", "POST", f"qc/{pk}/limits/", {"centre": 100, "sigma": 1})
    browser, today = browser_of("analyst"), timezone.localdate()
    assert f'value="{today}"' in browser.get(f"/qc/{pk}/").text
    assert "«сто» — не число" in browser.post(f"/qc/{pk}/", {"value": "сто", "date": today}).text
    page = browser.post(f"/qc/{pk}/", {"value": "103,5", "date": today}, follow=True).text
    assert all(words in page for words in ("103,5: вне контроля", "Сигналы без комментария"))
    page = browser.post(
        Result.objects.get().get_absolute_url(), {"comment": "Пузырек", "action": "Повторено"}, follow=True
    ).text
    assert ("Повторено" in page, "Сигналы без комментария" in page) == (True, False)


def test_an_import_minds_the_unit_the_lot_and_the_operator(api, series):
    route = f"qc/{series(unit='мг/л')}/import/"
    assert api("analyst", "POST", route, "Дата;Результат, мкг/л\n04.02.2025;10100").status_code == 400
    table = "Дата;Результат, mg/L;Партия\n03.02.2025;10,1;{}"
    assert [api("analyst", "POST", route, table.format(lot)).json()["added"] for lot in ("A", "B", "B", "")] == [
        1,
        1,
        0,
        0,
    ]


def test_the_count_of_all_results_stays_exact(api, series):
    def count(query=""):
        return api("auditor", "GET", f"qc-results/{query}").json()["count"]

    one, other = series(), series(level="2")
    assert count() == 0
    api("analyst", "POST", f"qc/{one}/import/", TABLE)
    assert (count(), count()) == (20, 20)
    with transaction.atomic():
        enter(api, other, 1)
        assert count() == 21
        transaction.set_rollback(True)
    assert count() == 20
    for value in (1, 2, 3):
        enter(api, other, value)
    api("analyst", "POST", f"qc-results/{Result.objects.earliest('pk').pk}/retire/", {"reason": "Описка"})
    assert (count("?ordering=-date"), count(f"?series={other}"), count("?retired=false"), count()) == (23, 3, 22, 23)
