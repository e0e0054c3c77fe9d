import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from budgets.display.studies.study import StudyDisplay
from budgets.engine import DocumentError, evaluate
from budgets.engine.document.validation import parse_document
from budgets.engine.studies.kinds.calibration.choices import choices
from tests.documents import budget, case, normal, quantity, refusal, study, warned

LINE = case("calibration-weighted")["points"]


@pytest.mark.parametrize("offset", ["1000000", "1000000000000"])
def test_a_large_common_offset_changes_no_scatter(offset):
    def figures(prefix):
        x = [f"{prefix}.{digit}" for digit in "12431527"]
        pairs = [x[0:2], x[2:4], x[4:6], x[6:8]]
        documents = [
            study("replicates", values=x),
            study("control", values=x),
            study("duplicates", pairs=pairs),
            study("anova", groups=[x[:3], x[3:]]),
            study("sampling", targets=[pairs[:2], pairs[2:]], estimate="robust"),
            study("calibration", points=[[n, signal] for n, signal in enumerate(x)], at=3),
            budget("y = x", quantity("x", None, {"observations": x})),
        ]
        return [evaluate(document)["u"] for document in documents]

    assert figures(offset) == pytest.approx(figures("0"), rel=1e-11)


def test_anova_agrees_with_scipy_and_takes_each_part():
    groups = case("anova-unequal-days")["groups"]
    total, within, between = (
        evaluate(study("anova", groups=groups, part=part, mean_of=2)) for part in ("total", "within", "between")
    )
    assert total["f"] == pytest.approx(stats.f_oneway(*groups).statistic)
    assert (within["u"], within["dof"]) == pytest.approx((total["s_within"] / math.sqrt(2), 7))
    assert (between["u"], total["u"]) == pytest.approx((total["s_between"], math.hypot(between["u"], within["u"])))
    assert between["dof"] < total["dof"] < 10


def test_a_negative_variance_is_zero():
    result = evaluate(study("anova", groups=[[1, 3], [1.1, 3.1]]))
    assert (result["s_between"], result["u"], result["dof"]) == pytest.approx((0, math.sqrt(2), 2))
    assert "negative_variance" in warned(result)


def test_a_weighted_line_agrees_with_numpy():
    x, y = np.transpose(LINE)
    (slope, intercept), covariance = np.polyfit(x, y, 1, w=1 / x, cov=True)
    result = evaluate(study("calibration", points=LINE, weights="1/x^2", signals=[0.3, 0.31]))
    found = (0.305 - intercept) / slope
    by_line = np.array([found, 1]) @ covariance @ [found, 1]
    assert (result["u_slope"], result["u_intercept"]) == pytest.approx(np.sqrt(np.diag(covariance)))
    assert (result["value"], result["u"]) == pytest.approx(
        (found, math.sqrt(by_line + (result["s_residual"] * found) ** 2 / 2) / slope)
    )


def test_standard_additions():
    x, y = np.array([0, 5, 10, 15, 20, 25, 30]), np.array([0.32, 0.41, 0.52, 0.60, 0.70, 0.77, 0.89])
    result, fit = (
        evaluate(study("calibration", points=np.column_stack([x, y]).tolist(), standard_additions=True)),
        stats.linregress(x, y),
    )
    u = result["s_residual"] / fit.slope * math.sqrt(1 / 7 + y.mean() ** 2 / (fit.slope**2 * 700))
    assert (result["value"], result["u"], result["warnings"]) == (
        pytest.approx(fit.intercept / fit.slope),
        pytest.approx(u),
        [],
    )


@pytest.mark.parametrize("limit", [0.15, {"g": 0.18, "d": -0.01}, [0.3, 0.3, 0.2, 0.1, 0.1, 0.1]])
def test_a_permitted_deviation_may_vary(limit):
    result = evaluate(study("calibration", points=LINE, approach="normative", max_deviation=limit, at=3))
    assert result["u_line_relative"] == pytest.approx(0.075)


def test_several_calibrations_take_the_largest_accepted_s_and_the_mean_line():
    steeper = [[x, 1.1 * y] for x, y in LINE]
    wild = [[x, 1.5 * y if x == 4 else y] for x, y in LINE]
    keys = {"weights": "1/x^2", "max_deviation": 0.1, "at": 3}
    one, together = (
        evaluate(study("calibration", points=LINE, **keys)),
        evaluate(study("calibration", calibrations=[LINE, steeper, wild], **keys)),
    )
    assert (together["slope"], together["s_residual"]) == pytest.approx((1.05 * one["slope"], 1.1 * one["s_residual"]))
    assert together["permitted_deviation"] == pytest.approx(2 * one["u_line_relative"] * 1.1 / 1.05)
    assert [line["accepted"] for line in together["calibrations"]] == [True, True, False]


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"points": [[x, x - 0.01 * x * x] for x in range(1, 8)]}, "curvature"),
        ({"points": [[x, x * share] for x in (1, 2, 4, 8, 16, 32) for share in (0.98, 1.02)]}, "weights_needed"),
        ({"points": LINE, "at": 20}, "outside_levels"),
        ({"points": LINE[:4]}, "few_standards"),
        ({"points": LINE, "approach": "normative", "max_deviation": 0.01}, "deviation_exceeds"),
        ({"points": LINE, "approach": "calculated", "u_y_relative": 0.001}, "model_not_negligible"),
    ],
)
def test_what_a_calibration_warns_of(keys, code):
    assert code in warned(evaluate(study("calibration", **keys)))
    assert not warned(evaluate(study("calibration", points=LINE, weights="1/x^2", at=3)))


def test_the_advised_line_does_not_ignore_a_real_intercept():
    shifted = [[x, y + 0.05] for x, y in LINE]
    [advised] = [
        fit for fit in choices(parse_document(study("calibration", points=shifted)))["fits"] if fit["is_advised"]
    ]
    assert advised["line"] == "linear"


def test_the_variogram_at_every_lag():
    values = np.array(case("variogram")["values"])
    h = values / values.mean() - 1
    assert evaluate(case("variogram"))["variogram"] == pytest.approx(
        [np.mean((h[j:] - h[:-j]) ** 2) / 2 for j in range(1, 11)]
    )


def test_a_point_on_a_control_limit_is_not_beyond_it():
    assert evaluate(study("control", values=[0.4, 0.1, 0.1, 0.41], centre=0.1, sigma=0.1))["signals"]["beyond_3s"] == [
        3
    ]


@pytest.mark.parametrize(("u_lab", "borne_out"), [(0.6, True), (0.2, False)])
def test_whether_rounds_bear_out_a_claim(u_lab, borne_out):
    rounds = [{"result": 10 + 0.5 * (-1) ** n, "assigned": 10, "u_assigned": 0.1, "u_lab": u_lab} for n in range(6)]
    assert evaluate(study("proficiency", rounds=rounds))["claim"]["borne_out"] == borne_out


def in_budget(document, value=None, unit="", **keys):
    return budget(
        "y = 10/x" if document["kind"] == "recovery" else "y = x",
        quantity("x", value, {"study": document, **keys}, unit=unit),
    )


@pytest.mark.parametrize(
    ("treatment", "x", "u", "effect", "warns"),
    [
        # A correction moves y = 10/x by exactly this. The others are first order: 10 times the bias.
        ("correct", 0.9, 0.01, 10 / 0.9 - 10, False),
        ("neglect", 1, 0.01, 1, True),
        ("report", 1, 0.01, 1, False),
        ("include", 1, math.hypot(0.1, 0.01), 1, False),
    ],
)
def test_each_treatment_of_a_bias(treatment, x, u, effect, warns):
    result = evaluate(
        in_budget(study("recovery", mean=0.9, s=0.05, n=25), bias={"treatment": treatment, "reason": "…"})
    )
    [bias] = result["biases"]
    assert (result["inputs"]["x"]["value"], result["inputs"]["x"]["u"], bias["effect"]) == pytest.approx((x, u, effect))
    assert (bias["significant"], "bias_neglected" in warned(result)) == (True, warns)


def test_a_study_is_converted_to_its_input():
    replicates = study("replicates", values=[1, 2, 3], mean_of=1, unit="мг/л")
    assert evaluate(in_budget(replicates, unit="µg/L"))["inputs"]["x"]["u"] == pytest.approx(1000)
    assert evaluate(in_budget({**replicates, "relative": True}, 50, "кг"))["u"] == pytest.approx(25)
    assert "evidence_unit" in warned(evaluate(in_budget(replicates, 1)))
    assert refusal(in_budget(replicates, 1, "кг")) == [("dimension", "inputs.0.components.0.study.unit")]


def test_a_level_study_is_taken_at_the_value():
    assert evaluate(in_budget(case("level-quam-a6"), 10))["u"] == pytest.approx(
        math.hypot(0.313114, 0.418532), rel=1e-5
    )
    assert refusal(in_budget(case("level-quam-a6"))) == [("invalid", "inputs.0.value")]


@pytest.mark.parametrize(("x", "u"), [(10, 0.1), (15, 0.3), (20, 0.3), (50, 0.25), (100, 0.5)])
def test_a_certificate_by_point_and_range(x, u):
    entries = [
        {"low": 10, "expanded": 0.2, "k": 2},
        {"low": 20, "expanded": 0.9, "k": 3},
        {"low": 40, "high": 100, "expanded": 0.01, "k": 2, "relative": True},
    ]
    certificate = {"certificate": {"unit": "г", "entries": entries}}
    assert evaluate(budget("y = x", quantity("x", 1000 * x, certificate, unit="мг")))["u"] == pytest.approx(1000 * u)
    for outside in (5, 30, 101, 0):
        assert refusal(budget("y = x", quantity("x", outside, certificate))) == [
            ("invalid", "inputs.0.components.0.certificate.at")
        ]


def test_what_a_top_down_budget_misses_or_counts_twice():
    def warnings(*studies):
        inputs = [
            quantity(f"x{n}", 1, {"study": source} if "kind" in source else source) for n, source in enumerate(studies)
        ]
        return warned(evaluate(budget("y = " + "*".join(item["symbol"] for item in inputs), *inputs)))

    one_run = study("replicates", values=[1, 1.1, 0.9], about={"conditions": "repeatability"})
    assert warnings(one_run) == {"repeatability_only"}
    assert warnings(one_run, normal(1)) <= {"nonlinear"}
    assert "counted_twice" in warnings(
        case("quam-a4-duplicates"), {**case("sampling-nitrate-in-lettuce"), "relative": True}
    )
    assert not warned(evaluate(case("quam-a4-budget")))


@pytest.mark.parametrize(
    ("document", "fault"),
    [
        (study("recovery", values=[90, 95]), ("invalid", "values")),
        (study("replicates", values=[1, 2], n=2), ("invalid", "values")),
        (study("duplicates", pairs=[[1, 2], [1, 2, 3]]), ("invalid", "pairs.1")),
        (study("duplicates", pairs=[[1, 2], [0, 0]], relative=True), ("invalid", "pairs.1")),
        (study("calibration", points=[[0, 0], *LINE], weights="1/x"), ("invalid", "points.0")),
        (study("calibration", points=LINE[:2]), ("invalid", "points")),
        (study("calibration", points=LINE, max_deviation="много"), ("invalid", "max_deviation")),
        (study("anova", groups=[[1.0] * 60_000] * 2), ("limit", "")),
    ],
)
def test_refused_studies(document, fault):
    assert refusal(document) == [fault]


_X = st.sampled_from([0, 1, 1, 2, 3.5, -1, 0.1, 1e-300, 1e300, 1e-9, 1e15])
_LIST, _PAIR = st.lists(_X, min_size=2, max_size=11), st.lists(_X, min_size=2, max_size=2)
_PAIRS, _FLAG = st.lists(_PAIR, min_size=1, max_size=6), st.booleans()
_ANY = {
    "replicates": {"values": _LIST, "relative": _FLAG},
    "duplicates": {"pairs": _PAIRS, "relative": _FLAG},
    "anova": {"groups": st.lists(_LIST, min_size=2, max_size=3), "part": st.sampled_from(["total", "between"])},
    "recovery": {"values": _LIST, "include_bias": _FLAG},
    "comparison": {"a": _LIST, "b": _LIST, "u_reference": _X},
    "reference_material": {"values": _LIST, "certified": _X, "u_certified": _X, "relative": _FLAG},
    "collaborative": {"s_R": _X, "s_r": _X, "s_lab": _X, "n_lab": st.just(3)},
    "calibration": {
        "points": _PAIRS,
        "at": st.none() | _X,
        "line": st.sampled_from(["linear", "proportional"]),
        "weights": st.sampled_from(["none", "1/x^2"]),
    },
    "sampling": {
        "targets": st.lists(st.lists(_PAIR, min_size=2, max_size=2), min_size=2, max_size=4),
        "estimate": st.just("robust"),
    },
    "variogram": {"values": st.lists(_X, min_size=10, max_size=12)},
    "proficiency": {
        "rounds": st.lists(
            st.fixed_dictionaries(dict.fromkeys(("result", "assigned", "u_assigned", "u_lab"), _X)),
            min_size=1,
            max_size=3,
        )
    },
    "control": {"values": _LIST, "relative": _FLAG},
    "level": {"points": _PAIRS, "at": _X},
}


@settings(max_examples=600)
@given(
    st.one_of(
        *(st.fixed_dictionaries(keys).map(lambda given, kind=kind: study(kind, **given)) for kind, keys in _ANY.items())
    )
)
def test_any_data_give_a_result_that_can_be_shown_or_a_coded_error(document):
    try:
        result = evaluate(document)
    except DocumentError:
        return
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert "nan" not in str(StudyDisplay(parse_document(document), result).whole().facts)
