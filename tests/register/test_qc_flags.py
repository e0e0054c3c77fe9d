"""Flags from QC and rounds: none missed, none false, and none left open by a typo."""

import datetime
import math

import numpy as np
import pytest
from django.utils import timezone

from budgets.access.verification import alterations
from budgets.catalog.models import Certificate, Item
from budgets.catalog.records import services as records
from budgets.catalog.services import change_procedure, create_procedure
from budgets.evidence.models import Result, Round, Series
from budgets.evidence.services import qc
from budgets.evidence.services.studies import leave_out
from budgets.register import services
from budgets.register.models import Flag, Revision
from budgets.register.review import scatter
from budgets.register.review.control import out_of_control
from budgets.register.review.services import review_all
from tests.documents import budget, case, normal, quantity

QUICK = {"monte_carlo": {"trials": 20_000}}
RELATIVE = {"range": [1, 1000], "apply": "relative"}


def ago(days):
    return timezone.localdate() - datetime.timedelta(days=days)


def causes():
    return sorted(Flag.objects.open().values_list("cause", flat=True))


@pytest.fixture
def by(people):
    return {"actor": people["analyst"]}


@pytest.fixture
def approved(budget_in):
    def make(component=None, **keys):
        return budget_in("approved", budget("y = x", quantity("x", 100, component or normal(1)), **QUICK, **keys))

    return make


@pytest.fixture
def series_of(procedure, by):
    def make(values=(), days=1, **fields):
        series = records.create(Series, {"procedure": procedure, "material": "ГСО", **fields}, **by)
        keys = ("first", "second") if series.has_pairs else ("value",)
        rows = [dict(zip(keys, np.atleast_1d(value).tolist(), strict=True), date=str(ago(days))) for value in values]
        qc.import_results(series, rows, **by)
        return series

    return make


@pytest.fixture
def enter(by):
    return lambda series, *values: [qc.add_result(Result, {"series": series, "value": x}, **by) for x in values][-1]


@pytest.fixture
def round_of(procedure, by):
    def make(result, assigned, **fields):
        figures = {"result": result, "assigned": assigned, **fields}
        return records.create(Round, {"procedure": procedure, "date": ago(1), **figures}, **by)

    return make


@pytest.mark.parametrize(("matrix", "expected"), [("Почва", []), ("вода ", ["qc_scatter"]), ("", ["qc_scatter"])])
def test_qc_of_another_matrix_raises_nothing(matrix, expected, approved, series_of):
    approved(scope={"matrix": "Вода"})
    series_of([97, 103] * 10, matrix=matrix)
    assert causes() == expected


def test_a_budget_for_no_matrix_leaves_one_to_the_budget_that_names_it(approved, series_of, round_of):
    approved(scope={"range": [1, 1000]})
    approved(normal(3), scope={"range": [1, 1000], "matrix": "Почва"})
    series_of([97, 103] * 10, matrix="Почва")
    round_of(105, 100, matrix="Почва")
    assert causes() == []
    series_of([97, 103] * 10, matrix="Ил")
    assert causes() == ["qc_scatter"]


def test_naming_the_matrix_closes_a_false_flag_and_raises_none(approved, series_of, by):
    used, foreign = series_of([99, 101] * 10), series_of([97, 103] * 10)
    approved({"evidence": {"kind": "qc", "id": used.pk}}, scope={"matrix": "Вода"})
    assert causes() == ["qc_scatter"]
    records.correct(used, {"matrix": "Вода"}, "Уточнение", **by)
    records.correct(foreign, {"matrix": "Почва"}, "Уточнение", **by)
    assert causes() == []


@pytest.mark.parametrize("chart", ["ranges", "relative_ranges"])
@pytest.mark.parametrize(("true_share", "expected"), [(0.01, []), (0.02, ["qc_scatter"])])
def test_duplicates_over_many_levels(chart, true_share, expected, approved, series_of):
    approved(scope=RELATIVE)
    random = np.random.default_rng(1)
    pairs = 10 ** random.uniform(0.1, 2.9, (60, 1)) * random.normal(1, true_share, (60, 2))
    # Those below the scope scatter far more, and are not the budget's concern.
    series_of([*np.sort(pairs), *[(0.1, 0.2)] * 70], chart=chart)
    assert causes() == expected
    for flag in Flag.objects.all():
        assert (flag.params["count"], flag.params["ratio"]) == (60, pytest.approx(2, rel=0.2))
        assert "60" in flag.reason


def test_relative_duplicates_against_a_constant_claim(approved, series_of):
    approved(scope={"range": [1, 1000]})
    random = np.random.default_rng(2)
    series_of(10 ** random.uniform(0.7, 2.9, (60, 1)) + random.normal(0, 1, (60, 2)), chart="relative_ranges")
    assert causes() == []


def share_flagged(results, true_s, baseline=None):
    """Of simulated series, each tested at every result. The claim is 1, or the s of a baseline of that many."""
    random, count = np.random.default_rng(7), 2000
    values = random.normal(0, true_s, (count, results))
    claim = random.normal(0, 1, (count, baseline)).std(axis=1, ddof=1) if baseline else np.ones(count)
    worst = {}
    for end in range(scatter.FEWEST_RESULTS, results + 1):
        window = values[:, max(0, end - scatter.MOST_RESULTS) : end]
        dof = window.shape[1] - 1
        worst[dof] = np.maximum(worst.get(dof, 0), window.std(axis=1, ddof=1) / claim)
    dof_of_claim = baseline and baseline - 1
    return np.mean([any(scatter.is_excessive(worst[dof][n], dof, dof_of_claim) for dof in worst) for n in range(count)])


@pytest.mark.parametrize("baseline", [None, 20, 60])
def test_scatter_seldom_flags_a_sound_year_and_soon_flags_a_doubled_s(baseline):
    assert share_flagged(250, 1, baseline) <= 0.07
    assert share_flagged(60, 2, baseline) >= 0.75


@pytest.mark.parametrize("cure", ["corrected", "retired"])
def test_scatter_from_a_typo_closes_with_it(cure, approved, series_of, enter, by):
    approved()
    series = series_of([99, 101] * 10)
    typo = enter(series, 1010)
    assert causes() == ["qc_scatter"]
    qc.correct_result(typo, {"value": 101}, "…", **by) if cure == "corrected" else qc.retire_result(typo, "…", **by)
    assert causes() == []
    enter(series, 110)
    assert (causes(), list(alterations())) == (["qc_scatter"], [])


def test_true_scatter_outlasts_time_and_better_results_and_shows_its_corrected_s(approved, series_of, by, later):
    approved()
    series = series_of([97, 103] * 10 + [1030])
    qc.correct_result(series.results.last(), {"value": 100}, "…", **by)
    qc.import_results(series, [{"date": str(ago(0)), "value": 100 + n / 100} for n in range(60)], **by)
    later(400)
    review_all()
    assert Flag.objects.open().get(cause="qc_scatter").params["s"] == pytest.approx(3)
    assert not list(alterations())


@pytest.mark.parametrize(("place", "day", "expected"), [(0, 40, 1), (0, 9, 1), (-1, 10, 1), (-1, 2, 0)])
def test_a_date_that_moves_a_result_out_of_the_period_or_into_it(place, day, expected, approved, series_of, enter, by):
    series = series_of([99, 101, 100], days=10)
    enter(series, 100)
    approved({"evidence": {"kind": "qc", "id": series.pk, "since": str(ago(20)), "until": str(ago(5))}})
    result = list(series.results.all())[place]
    qc.correct_result(result, {"date": ago(day)}, "Дата", **by)
    assert causes() == ["evidence_corrected"] * expected
    qc.correct_result(result, {"date": result.date}, "Нет, было верно", **by)
    assert causes() == []


def test_a_correction_that_is_taken_back_closes_its_flag(approved, stored, by):
    study = stored(case("replicates-with-outlier"))
    item = records.create(Item, {"name": "Весы"}, **by)
    fields = {"item": item, "number": "1", "issuer": "А", "issued_on": ago(9), "entries": [{"expanded": 1, "k": 2}]}
    certificate = records.create(Certificate, fields, **by)
    approved({"evidence": {"kind": "study", "id": study.pk}})
    approved({"evidence": {"kind": "certificate", "id": certificate.pk}})
    leave_out(study, 7, "Не та строка", **by)
    records.correct(certificate, {"valid_until": ago(1), "entries": [{"expanded": 10, "k": 2}]}, "…", **by)
    assert causes() == ["certificate_expired", "evidence_corrected", "evidence_corrected"]
    leave_out(study, 7, "Возвращена", back=True, **by)
    records.correct(certificate, {"valid_until": None, "entries": fields["entries"]}, "…", **by)
    assert causes() == []


def test_mistyped_months_between_reviews(approved, procedure, by, later):
    approved()
    later(70)
    for months, expected in ((1, ["review_due"]), (12, [])):
        change_procedure(procedure.pk, {"review_months": months}, **by)
        assert causes() == expected


@pytest.fixture
def charted(series_of, by):
    def make(**fields):
        series = series_of(**fields)
        qc.set_limits(series, centre=100, sigma=1, **by)
        return series

    return make


def warned():
    return out_of_control(list(Revision.objects.all()))


def test_a_series_out_of_control_waits_for_a_corrective_action(approved, charted, enter, by):
    revision, series = approved().in_force, charted()
    first = enter(series, 100, 104)
    enter(series, 105)
    qc.note_signal(first, "Видели", " ", **by)
    assert (causes(), warned()) == (["qc_out_of_control"], {revision.pk: ["ГСО"]})
    qc.note_signal(first, "Реактив", "Заменен", **by)
    assert (causes(), warned()) == ([], {})
    enter(series, 106)
    assert (causes(), len(warned())) == (["qc_out_of_control"], 1)


def test_one_that_comes_back_stops_warning_but_keeps_its_flag(approved, charted, enter, by):
    approved()
    series = charted()
    first = enter(series, 104)
    enter(series, 100)
    assert warned()
    enter(series, 100)
    assert (causes(), warned()) == (["qc_out_of_control"], {})
    enter(series, 96)
    qc.note_signal(first, "Пузырек", "Повторено", **by)
    assert (causes(), len(warned())) == (["qc_out_of_control"], 1)


def test_accepting_that_flag_does_not_silence_the_warning(approved, charted, enter, people):
    approved()
    series = charted()
    enter(series, 104, 105)
    services.accept_flag(Flag.objects.get(), "Знаем", actor=people["manager"])
    review_all()
    assert (causes(), len(warned())) == ([], 1)
    enter(series, 106)
    assert causes() == ["qc_out_of_control"]


@pytest.mark.parametrize("cure", ["result", "limits", "matrix"])
def test_that_flag_closes_with_its_typo(cure, approved, charted, enter, by):
    approved(scope={"matrix": "Вода"})
    series = charted()
    result = enter(series, 104)
    assert causes() == ["qc_out_of_control"]
    if cure == "result":
        qc.correct_result(result, {"value": 100.4}, "…", **by)
    elif cure == "limits":
        qc.set_limits(series, centre=100, sigma=10, corrects=series.limits.get().pk, reason="…", **by)
    else:
        records.correct(series, {"matrix": "Почва"}, "…", **by)
    assert (causes(), warned()) == ([], {})


def test_the_warning_follows_links_in_a_fixed_count_of_queries(approved, charted, enter, by, django_assert_num_queries):
    elsewhere = charted(procedure=create_procedure({"code": "2", "name": "Другая"}, **by), values=[99, 101])
    linking = approved({"evidence": {"kind": "qc", "id": elsewhere.pk}}, scope={"matrix": "Вода"}).in_force
    general = approved().in_force
    approved(scope={"matrix": "Почва"})
    for series in (elsewhere, charted(matrix="Ил"), charted(matrix="Зола")):
        enter(series, 110)
    revisions = list(Revision.objects.all())
    with django_assert_num_queries(6):
        found = out_of_control(revisions)
    assert {pk: sorted(names) for pk, names in found.items()} == {
        linking.pk: ["ГСО"],
        general.pk: ["ГСО, Зола", "ГСО, Ил"],
    }


@pytest.mark.parametrize("figures", [{}, {"sigma_pt": 1}])
def test_a_round_with_no_u_of_its_assigned_value(figures, approved, round_of):
    approved(scope={"range": [-10, 200]})
    round_of(1.9, 0, **figures)
    round_of(-2, -5, **figures)
    assert Flag.objects.get().params["en"] == pytest.approx(1.5)


def test_a_round_whose_year_was_mistyped(approved, round_of, by):
    approved()
    missed = round_of(110, 100)
    records.correct(missed, {"date": ago(3650)}, "Год", **by)
    assert causes() == []


@pytest.mark.parametrize("keys", [{"reading": "A"}, {"varies": "A", "range": [0.05, 2]}])
def test_a_round_far_from_the_value_of_a_budget_applied_by_its_model(keys, budget_in, round_of):
    inputs = quantity("A", 0.1, normal(0.004)), quantity("b", 0.05, normal(0.0005))
    budget_in("approved", budget("y = A/b", *inputs, scope={"apply": "model", **keys}, **QUICK))
    expanded = 2 * math.hypot(0.004 / 0.05, 20 * 0.01)
    round_of(20 + 0.9 * expanded, 20)
    assert causes() == []
    round_of(20 + 11 * expanded, 20)
    assert Flag.objects.get().params["en"] == pytest.approx(11, rel=1e-3)


@pytest.mark.parametrize(("assigned", "expected"), [(2, []), (1000, []), (50, ["round_not_borne_out"])])
def test_a_level_scope_judges_only_rounds_between_its_points(assigned, expected, approved, round_of):
    points = [{"inputs": {"x": {"value": level, "components": [normal(level / 100)]}}} for level in (10, 30, 100)]
    approved(points=points, scope={"apply": "level"})
    round_of(1.1 * assigned, assigned)
    assert causes() == expected


def test_a_result_inside_the_range_is_judged_though_the_assigned_value_is_not(approved, round_of):
    approved(scope={"range": [10, 200]})
    round_of(150, 300)
    assert Flag.objects.get().params["en"] == pytest.approx(-75)


def test_en_takes_the_side_that_faces_the_assigned_value_and_is_the_reports_too(budget_in, round_of):
    """y is lognormal, so its interval is from 1/e to e."""
    round_of(2, 1)
    round_of(0.1, 1)
    keys = {
        "coverage": {"rule": "monte_carlo"},
        "scope": {"range": [0, 5]},
        "monte_carlo": {"trials": 200_000, "seed": 1},
    }
    revision = budget_in("approved", budget("y = exp(x)", quantity("x", 0, normal(0.5)), **keys)).in_force
    [flag] = revision.open_flags
    high, low = (entry["en"] for entry in revision.decision.particulars["standing"]["rounds"])
    assert flag.params["en"] == high == pytest.approx(1 / (1 - 1 / math.e), rel=0.02)
    assert low == pytest.approx(-0.9 / (math.e - 1), rel=0.02)
