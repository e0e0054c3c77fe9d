"""Two methods, or two settings of one factor, compared."""

from functools import partial

from django.utils.translation import gettext, gettext_lazy

from budgets.display import numbers
from budgets.display.studies import data_rows, pictures
from budgets.display.studies.data_rows import DataRow
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.table import StudyTable
from budgets.display.studies.trueness import bias_working
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.engine.json_data import JsonDict
from budgets.engine.messages import Message as _
from budgets.engine.studies.kinds.comparison import KIND, ComparedSeries, Comparison, ComparisonResult
from budgets.tables import headings, reading
from budgets.tables.arranging import grouped, in_groups
from budgets.tables.grid import Options, refuse
from budgets.tables.layouts import GROUPS
from budgets.tables.rows import Row, text_in


def working(calculated: CalculatedStudy[Comparison, ComparisonResult]) -> Working:
    study, result = calculated.study, calculated.result
    a, b = result["a"], result["b"]
    facts = [
        (gettext("Series %(name)s") % {"name": "a"}, _summary(a)),
        (gettext("Series %(name)s") % {"name": "b"}, _summary(b)),
        (gettext("The bias is"), "a − b"),
        (gettext("Pooled standard deviation"), calculated.size(result["s_pooled"])),
    ]
    reference = f" + {numbers.exact(study.u_reference)}²" if study.u_reference else ""
    arithmetic = f"√({figure(result['s_pooled'])}²·(1/{a['n']} + 1/{b['n']}){reference})"
    groups = [study.a.values or [], study.b.values or []]
    draw = partial(pictures.by_group, groups, [a["mean"], b["mean"]], None, calculated.heading(gettext("Result")))
    return bias_working(calculated, facts, arithmetic, draw)


def _summary(series: ComparedSeries) -> str:
    return f"n = {series['n']}; x̄ = {numbers.estimate(series['mean'], series['s'])}; s = {figure(series['s'])}"


def _two_series(table: reading.Table, options: Options) -> list[Row]:
    """The bias is the first less the second, so a reference goes last wherever it stood."""
    rows = in_groups(table, options, 2)
    return sorted(rows, key=lambda row: headings.means(text_in(row, "group"), headings.REFERENCE))


def _to_keys(rows: list[Row]) -> JsonDict:
    groups = [[row["value"] for row in group] for group in grouped(rows, "group")]
    if len(groups) != 2:
        raise refuse(_("A comparison needs two series, and the table has {count}.", count=len(groups)))
    return {"a": {"values": groups[0]}, "b": {"values": groups[1]}}


def _rows(study: Comparison) -> list[Row]:
    """There are none unless both series have their values."""
    if not (study.a.values and study.b.values):
        return []
    series = {"a": study.a.values, "b": study.b.values}
    return [{"group": name, "value": value} for name, values in series.items() for value in values]


def _data(study: Comparison) -> list[DataRow]:
    return data_rows.wrapped(study.a.values or [], "a") + data_rows.wrapped(study.b.values or [], "b")


DISPLAY = KindDisplay(
    kind=KIND,
    place=90,
    name=gettext_lazy("Comparison of two series"),
    hint=gettext_lazy("Two methods, or two settings of one factor: a column for each, with the reference last."),
    keys={"u_reference": Key(gettext_lazy("u of the reference series' own value"))},
    working=working,
    table=StudyTable(
        place=90,
        layout=GROUPS,
        keys=("a", "b"),
        to_keys=_to_keys,
        from_study=_rows,
        rows_of=_two_series,
        grouped_by="group",
    ),
    data=_data,
    drafting=DraftingPart(role="bias", place=40, meets={"check_of_bias": 30}),
)
