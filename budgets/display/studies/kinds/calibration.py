"""A calibration line, and its alternatives."""

from dataclasses import replace
from functools import partial

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext, pgettext_lazy
from django_stubs_ext import StrOrPromise

from budgets.display import charts, numbers
from budgets.display.studies import data_rows, keys
from budgets.display.studies.data_rows import DataRow
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import KindDisplay
from budgets.display.studies.pictures import MOST_POINTS, RULE, can_draw, dots
from budgets.display.studies.table import StudyTable, rows_of_pairs
from budgets.display.studies.working import CalculatedStudy, Facts, Working, figure, per_cent
from budgets.display.topics.topic import Table, Topic
from budgets.engine.json_data import JsonDict
from budgets.engine.studies.kinds.calibration import KIND, Calibration, CalibrationLineResult
from budgets.engine.studies.kinds.calibration.choices import FitChoice, choices
from budgets.engine.studies.kinds.calibration.result import OneOfSeveralLines
from budgets.tables import reading
from budgets.tables.arranging import filled_down, grouped, melted, together
from budgets.tables.grid import Options
from budgets.tables.layouts import ANY_ENDING, LEFT_OUT, LEVEL_NAMES, Column, Layout, text_column
from budgets.tables.rows import Row

_LINES = {"linear": "y = a + b·x", "proportional": "y = k·x"}
_WEIGHTS: dict[str, StrOrPromise] = {
    "none": gettext_lazy("none"),
    "1/sqrt(x)": "1/√x",
    "1/x": "1/x",
    "1/x^1.5": "1/(x·√x)",
    "1/x^2": "1/x²",
}
_APPROACHES = {
    "experimental": gettext_lazy("experimental: from the scatter of the points"),
    "combined": gettext_lazy("combined: the scatter and the standards' u"),
    "calculated": gettext_lazy("calculated: from the known u of signals and standards"),
    "normative": gettext_lazy("normative: from the permitted deviation"),
}
_SIGNAL_NAMES = (
    r"y( ?\d+| .*)?|[ads] ?\d*|(signal|response|abs|area|height|intensity|сигнал"
    r"|аналитический сигнал|отклик|оптическ|поглощени"
    rf"|площадь|высота|интенсивност|показани|оптикалық|аудан){ANY_ENDING}"
)
_LAYOUT = Layout(
    (
        text_column(
            "series",
            pgettext_lazy("of a line", "Calibration"),
            r"((no|номер) )?(calibration|градуирлеу|градуировк\w|калибровк\w|series|сери\w|run|day|день|date|дата)",
        ),
        LEFT_OUT,
        Column("x", gettext_lazy("Concentration x"), LEVEL_NAMES),
        Column("y", gettext_lazy("Signal y"), _SIGNAL_NAMES, repeats=True),
    )
)


def working(calculated: CalculatedStudy[Calibration, CalibrationLineResult]) -> Working:
    study, result = calculated.study, calculated.result
    facts = _line_facts(study, result)
    arithmetic = ""
    if result["u"] is None:
        verdict = _("The line is fitted. Its uncertainty depends on the level at which it is used.")
    else:
        x = calculated.amount(numbers.estimate(result["value"], result["u"]))
        verdict = _("x = %(x)s has a standard uncertainty of %(u)s.") % {"x": x, "u": calculated.u}
        facts.append((_("Relative u from the line"), per_cent(result["u_line_relative"])))
        if result["u_sample"]:
            arithmetic = f"√({figure(result['u_line'])}² + {figure(result['u_sample'])}²)"
        elif not study.standard_additions:
            facts.append((_("Scatter of the sample's own reading"), _("not included")))
    tables = [_table_of_lines(result["calibrations"])] if result["calibrations"] else []
    return Working(verdict, facts, arithmetic, tables=tables, draw=partial(_picture, calculated))


def _line_facts(study: Calibration, result: CalibrationLineResult) -> Facts:
    facts = [(_("Slope"), _coefficient(result["slope"], result["u_slope"]))]
    if study.line == "linear":
        facts.append((_("Intercept"), _coefficient(result["intercept"], result["u_intercept"])))
        facts.append((_("Their correlation"), figure(result["r_slope_intercept"])))
    facts.append((_("Residual standard deviation"), figure(result["s_residual"])))
    facts.append((_("Largest relative deviation"), per_cent(result["largest_deviation"])))
    if result["permitted_deviation"]:
        label = _("Deviation to permit in routine work, at x = %(x)s") % {"x": figure(result["permitted_at"])}
        advice = per_cent(result["permitted_deviation"], 2)
        if result["largest_deviation"] > result["permitted_deviation"]:
            advice = _(
                "%(limit)s by the line's u. Points already deviate by more, so a limit may be set from them instead."
            ) % {"limit": advice}
        facts.append((label, advice))
    return facts


def _coefficient(value: float, u: float | None) -> str:
    return f"{numbers.estimate(value, u)}; u = {numbers.uncertainty(u)}"


def _table_of_lines(lines: list[OneOfSeveralLines]) -> Table:
    rows = []
    for number, line in enumerate(lines, 1):
        remark = ""
        if line["is_worst"]:
            remark = _("gives s")
        elif not line["accepted"]:
            remark = _("not accepted")
        figures = map(numbers.significant, (line["slope"], line["intercept"], line["s_residual"]))
        rows.append([str(number), *figures, per_cent(line["largest_deviation"]), remark])
    name = pgettext("of a line", "Calibration")
    return Table([name, _("Slope"), _("Intercept"), "s", _("Largest relative deviation"), ""], rows)


def _picture(calculated: CalculatedStudy[Calibration, CalibrationLineResult]) -> SafeString | None:
    study, result = calculated.study, calculated.result
    points = study.points or []
    if study.calibrations:
        worst = next((place for place, line in enumerate(result["calibrations"] or ()) if line["is_worst"]), 0)
        points = study.calibrations[worst]
    x, y = zip(*points, strict=True)
    deviations = [
        np.nan if deviation is None or not level else 100 * deviation
        for level, deviation in zip(x, result["deviations"], strict=True)
    ]
    levels, fitted, reach = np.transpose(result["band"])
    if len(x) > MOST_POINTS or not can_draw(levels.tolist(), fitted.tolist()):
        return None
    with charts.chart(_("The calibration line and its deviations"), 4.2, (1.0, 1.85, 0.25, 0.35)) as chart:
        axes = chart.axes
        axes.fill_between(
            levels, fitted - reach, fitted + reach, color=charts.LIGHT_FILL, label=_("95 % band of the line")
        )
        axes.plot(levels, fitted, **RULE)
        axes.plot(x, y, **dots())
        charts.on_a_plane(axes, "", _("Signal"))
        axes.tick_params(labelbottom=False)
        charts.legend(axes)
        below = axes.inset_axes((0, -0.68, 1, 0.58), xlim=axes.get_xlim())
        below.plot(x, deviations, **dots())
        below.axhline(0, **RULE)
        height = max(120 * result["largest_deviation"], 0.1)
        below.set_ylim(-height, height)
        charts.on_a_plane(below, calculated.heading("x"), _("Deviation, %"))
    return chart.svg


def _alternatives(study: Calibration) -> Topic:
    compared = choices(study)
    levels = [f"u, x = {numbers.exact(x)}" for x in compared["levels"]]
    tables = []
    if compared["fits"]:
        titles = [_("Line"), _("Largest relative deviation"), *levels, ""]
        tables.append(Table(titles, [_fit_row(fit) for fit in compared["fits"]]))
    approaches = []
    for choice in compared["approaches"]:
        sizes = [per_cent(u, 2) for u in choice["u_line_relative"] or ()] or [numbers.NOTHING] * len(levels)
        approaches.append([str(_APPROACHES[choice["approach"]]), *sizes])
    tables.append(Table([_("Approach"), *levels], approaches))
    verdict = ""
    if advised := next((fit for fit in compared["fits"] if fit["is_advised"]), None):
        verdict = _("The simplest fit that keeps the deviations small is %(fit)s.") % {"fit": _fit_name(advised)}
    note = _(
        "A dash means that the approach lacks its data. Take the experimental one if the standards were made "
        "independently, the combined one if they share a stock, the calculated one if the points are few, "
        "and the normative one if the method sets a deviation."
    )
    return Topic("alternatives", _("Lines, weights and approaches compared"), verdict, tables=tables, notes=[note])


def _fit_name(fit: FitChoice) -> str:
    return f"{_LINES[fit['line']]}; {_('Weights').lower()}: {_WEIGHTS[fit['weights']]}"


def _fit_row(fit: FitChoice) -> list[str]:
    doubts = {
        "curvature": _("the points bend"),
        "intercept_needed": _("needs an intercept"),
        "weights_needed": _("needs weights"),
        "weights_too_strong": _("weights too strong"),
    }
    return [
        f"✓ {_fit_name(fit)}" if fit["is_advised"] else _fit_name(fit),
        per_cent(fit["largest_deviation"]),
        *(per_cent(u, 2) for u in fit["u_line_relative"]),
        ", ".join(doubts[code] for code in fit["doubts"]),
    ]


def _standards(table: reading.Table, _options: Options) -> list[Row]:
    rows = filled_down(table, "series") if table.places("series") else table.rows
    return together(melted(table, rows, "y"), "series")


def _to_keys(rows: list[Row]) -> JsonDict:
    lines = [[[row["x"], row["y"]] for row in line] for line in grouped(rows, "series")]
    if len(lines) > 1:
        return {"calibrations": lines}
    return {"points": lines[0] if lines else []}


def _rows(study: Calibration) -> list[Row]:
    if study.calibrations:
        return [{"series": name, "x": x, "y": y} for name, (x, y) in _data(study)]
    return rows_of_pairs(study.points or [], "x", "y")


def _data(study: Calibration) -> list[DataRow]:
    """Each point has the number of its calibration, where there are several."""
    if study.calibrations:
        return [(str(number), point) for number, points in enumerate(study.calibrations, 1) for point in points]
    return data_rows.numbered(study.points or [])


DISPLAY = KindDisplay(
    kind=KIND,
    place=110,
    name=gettext_lazy("Calibration line"),
    hint=gettext_lazy("Standards and their signals: columns x and y. A third may name several calibrations."),
    keys={
        "line": Key(gettext_lazy("Line"), choices=_LINES),
        "weights": Key(gettext_lazy("Weights"), choices=_WEIGHTS),
        "approach": Key(gettext_lazy("Approach"), choices=_APPROACHES),
        "u_x": Key(gettext_lazy("u of a standard")),
        "u_x_relative": keys.fraction(gettext_lazy("Relative u of a standard")),
        "u_y": Key(gettext_lazy("u of a signal")),
        "u_y_relative": keys.fraction(gettext_lazy("Relative u of a signal")),
        "max_deviation": Key(
            gettext_lazy("Permitted relative deviation λ"),
            gettext_lazy("A fraction, one for each point (0.1; 0.08; …), or g + d*x."),
            typed_as="deviation",
        ),
        "signals": Key(gettext_lazy("Signals of the sample"), gettext_lazy("Split by semicolons."), typed_as="numbers"),
        "at": keys.AT,
        "standard_additions": Key(gettext_lazy("Standard additions")),
        "mean_of": replace(
            keys.MEAN_OF,
            help=gettext_lazy("How many times the sample is read for one result. If empty, the count of its signals."),
        ),
    },
    working=working,
    alternatives=_alternatives,
    table=StudyTable(
        place=100,
        layout=_LAYOUT,
        keys=("points", "calibrations"),
        to_keys=_to_keys,
        from_study=_rows,
        rows_of=_standards,
        grouped_by="series",
    ),
    data=_data,
    data_headings=("x", "y"),
)
