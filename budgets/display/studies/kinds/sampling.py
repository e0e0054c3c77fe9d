"""Duplicate sampling: two samples of each target, each analysed twice."""

from collections import defaultdict
from functools import partial

from django.utils.translation import gettext, gettext_lazy

from budgets.display import numbers
from budgets.display.bars import Bar, draw
from budgets.display.studies import data_rows, keys
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.table import StudyTable
from budgets.display.studies.working import CalculatedStudy, Working, figure, per_cent
from budgets.display.topics.topic import Table
from budgets.engine.json_data import JsonDict
from budgets.engine.messages import Message as _
from budgets.engine.studies.kinds.sampling import KIND, Sampling, SamplingEstimate, SamplingResult, Stage
from budgets.tables import headings, reading
from budgets.tables.arranging import filled_down, together
from budgets.tables.grid import Options, refuse
from budgets.tables.layouts import LEFT_OUT, Column, Layout, text_column
from budgets.tables.rows import Row, repeats_in, text_in

_ANALYSES = ("s1a1", "s1a2", "s2a1", "s2a2")
_LAYOUT = Layout(
    (
        text_column(
            "label",
            gettext_lazy("Target"),
            r"((no|номер) )?(target|sampling target|site|location|объект\w?( отбора)?|мишен\w|участ\w+"
            r"|точк\w( отбора)?|нысан)",
        ),
        text_column("sample", gettext_lazy("Sample"), r"((no|номер) )?(sample|проб\w|образец|сынама)"),
        LEFT_OUT,
        Column("value", gettext_lazy("Result"), rf"{headings.RESULT}|\w+ ?[12] ?\w+ ?[12]|a ?[12]", repeats=True),
    )
)


def working(calculated: CalculatedStudy[Sampling, SamplingResult]) -> Working:
    study, result = calculated.study, calculated.result
    classical, robust = result["classical"], result["robust"]
    chosen = robust if study.estimate == "robust" else classical
    stages: dict[Stage, str] = {
        "between": gettext("Between targets"),
        "sampling": gettext("Sampling"),
        "analysis": gettext("Analysis"),
    }
    titles = [
        gettext("Mean"),
        *(f"{name}: s" for name in stages.values()),
        *(f"{name}: U" for name in (gettext("Sampling"), gettext("Analysis"), gettext("Sampling and analysis"))),
    ]
    rows = [list(row) for row in zip(titles, _figures(classical), _figures(robust), strict=True)]
    facts = [
        (gettext("Number of targets"), str(result["n"])),
        (gettext("Uncertainty factor"), figure(result["uncertainty_factor"])),
    ]
    if "taken_as_classical" in robust and robust["taken_as_classical"]:
        replaced = "; ".join(stages[stage] for stage in robust["taken_as_classical"])
        facts.append((gettext("A robust s of 0 is replaced by the classical one"), replaced))
    verdict = gettext("U is %(sampling)s for sampling and %(analysis)s for analysis, and %(both)s together.") % {
        "sampling": per_cent(chosen["expanded_sampling_relative"], 2),
        "analysis": per_cent(chosen["expanded_analysis_relative"], 2),
        "both": per_cent(chosen["expanded_relative"], 2),
    }
    arithmetic = figure(chosen["s_sampling"])
    if study.part == "measurement":
        arithmetic = f"√({arithmetic}² + {figure(chosen['s_analysis'])}²)"
    bars = [Bar("", name, chosen["percent"][stage]) for stage, name in stages.items()]
    return Working(
        verdict,
        facts,
        arithmetic + calculated.over_mean(chosen["mean"]),
        tables=[Table(["", gettext("classical"), gettext("robust")], rows)],
        draw=partial(draw, bars, gettext("Share of the variance, %")),
    )


def _figures(estimate: SamplingEstimate) -> list[str]:
    return [
        numbers.estimate(estimate["mean"], estimate["s_measurement"]),
        figure(estimate["s_between"]),
        figure(estimate["s_sampling"]),
        figure(estimate["s_analysis"]),
        per_cent(estimate["expanded_sampling_relative"]),
        per_cent(estimate["expanded_analysis_relative"]),
        per_cent(estimate["expanded_relative"]),
    ]


def _targets(table: reading.Table, _options: Options) -> list[Row]:
    """A row for each target, whether the table gives it one row, two or four."""
    rows = filled_down(table, "label") if table.places("label") else table.rows
    if len(table.places("value")) == len(_ANALYSES):
        groups = [[index] for index in range(len(rows))]
    elif table.places("label"):
        by_label = defaultdict(list)
        for index, row in enumerate(rows):
            by_label[text_in(row, "label")].append(index)
        groups = list(by_label.values())
    else:
        raise refuse(_("Give four results in a row for each target, or a column that names the target."))
    order = _order_of_columns(table)
    return [_target([rows[index] for index in group], order, table.name(group[0], "value")) for group in groups]


def _order_of_columns(table: reading.Table) -> list[int]:
    """Headings such as S1A1, S2A1, S1A2, S2A2 say their own order."""
    titles = [headings.split_unit(table.outline.heading(place))[0] for place in table.places("value")]
    digits = ["".join(filter(str.isdigit, title)) for title in titles]
    order = list(range(len(titles)))
    return sorted(order, key=digits.__getitem__) if sorted(digits) == ["11", "12", "21", "22"] else order


def _target(rows: list[Row], order: list[int], cell: str) -> Row:
    """From the rows of one target, which begin at this cell."""
    samples = [row.get("sample") for row in rows]
    are_named = None not in samples
    ordered = together(rows, "sample") if are_named else rows
    values = [repeats_in(row, "value")[place] for row in ordered for place in order]
    results = [value for value in values if value is not None]
    is_balanced = len(order) > 1 or not are_named or samples.count(samples[0]) in (2, len(samples))
    if len(values) != len(_ANALYSES) or len(results) < len(values) or not is_balanced:
        raise refuse(_("The target at {cell} needs two samples, each with two results.", cell=cell), cell)
    label = text_in(rows[0], "label")
    if not label and len(order) == len(_ANALYSES):
        label = text_in(rows[0], "sample")
    texts = {"label": label, "left_out": text_in(rows[0], "left_out")}
    return {**{key: text for key, text in texts.items() if text}, **dict(zip(_ANALYSES, results, strict=True))}


def _to_keys(rows: list[Row]) -> JsonDict:
    return {"targets": [[[row["s1a1"], row["s1a2"]], [row["s2a1"], row["s2a2"]]] for row in rows]}


def _rows(study: Sampling) -> list[Row]:
    return [dict(zip(_ANALYSES, [*first, *second], strict=True)) for first, second in study.targets]


DISPLAY = KindDisplay(
    kind=KIND,
    place=120,
    name=gettext_lazy("Duplicate sampling"),
    hint=gettext_lazy("Two samples of each target, each analysed twice: four columns."),
    keys={
        "part": Key(
            gettext_lazy("Which part gives u"),
            choices={"measurement": gettext_lazy("sampling and analysis"), "sampling": gettext_lazy("sampling alone")},
        ),
        "estimate": Key(
            gettext_lazy("Estimates"),
            choices={"classical": gettext_lazy("classical"), "robust": gettext_lazy("robust")},
        ),
        "relative": keys.RELATIVE,
    },
    working=working,
    table=StudyTable(
        place=110,
        layout=_LAYOUT,
        keys=("targets",),
        to_keys=_to_keys,
        from_study=_rows,
        rows_of=_targets,
        kept=(
            ("label", gettext_lazy("Target")),
            *((key, key.upper()) for key in _ANALYSES),
            ("left_out", LEFT_OUT.label),
        ),
    ),
    data=lambda study: data_rows.numbered([*first, *second] for first, second in study.targets),
    data_headings=[key.upper() for key in _ANALYSES],
    # The analysis is in the budget's precision already.
    drafting=DraftingPart(role="sampling", place=10, keys={"part": "sampling"}, has_free_scale=True),
)
