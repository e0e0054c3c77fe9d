"""Results in groups: a one-way analysis of variance."""

from functools import partial

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.display import numbers
from budgets.display.studies import data_rows, keys, pictures
from budgets.display.studies.data_rows import DataRow
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.table import StudyTable
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.engine.json_data import JsonDict
from budgets.engine.studies.kinds.anova import KIND, Anova, AnovaResult
from budgets.tables.arranging import grouped, in_groups
from budgets.tables.layouts import GROUPS
from budgets.tables.rows import Row


def working(calculated: CalculatedStudy[Anova, AnovaResult]) -> Working:
    study, result = calculated.study, calculated.result
    facts = [
        (_("Number of results"), str(result["n"])),
        (_("Mean"), calculated.amount(numbers.estimate(result["mean"], result["s_within"]))),
        (_("Effective size of a group, n₀"), figure(result["n0"])),
        (_("Mean squares between and within groups"), f"{figure(result['ms_between'])}; {figure(result['ms_within'])}"),
        (_("F, and its critical value"), f"{figure(result['f'])}; {figure(result['f_critical'])}"),
        (_("Standard deviation within groups"), calculated.size(result["s_within"])),
        (_("Standard deviation between groups"), calculated.size(result["s_between"])),
    ]
    within = f"{figure(result['s_within'])}²"
    if study.mean_of > 1:
        within += f"/{study.mean_of}"
    between = f"{figure(result['s_between'])}²"
    squares = {"within": within, "between": between, "total": f"{within} + {between}"}[study.part]
    if result["ms_between"] > result["f_critical"] * result["ms_within"]:
        verdict = _("The groups differ by more than chance. The standard uncertainty is %(u)s.")
    else:
        verdict = _("The groups differ no more than chance allows. The standard uncertainty is %(u)s.")
    heading = calculated.heading(_("Result"))
    return Working(
        verdict % {"u": calculated.u},
        facts,
        f"√({squares}){calculated.over_mean(result['mean'])}",
        draw=partial(pictures.by_group, study.groups, result["group_means"], result["grubbs"], heading),
    )


def _to_keys(rows: list[Row]) -> JsonDict:
    return {"groups": [[row["value"] for row in group] for group in grouped(rows, "group")]}


def _rows(study: Anova) -> list[Row]:
    return [{"group": str(number), "value": value} for number, group in enumerate(study.groups, 1) for value in group]


def _data(study: Anova) -> list[DataRow]:
    return [row for number, group in enumerate(study.groups, 1) for row in data_rows.wrapped(group, str(number))]


DISPLAY = KindDisplay(
    kind=KIND,
    place=30,
    name=gettext_lazy("Results in groups (ANOVA)"),
    hint=gettext_lazy("Results by day, analyst or matrix: a column for the group and one for the result."),
    keys={
        "part": Key(
            gettext_lazy("Which part gives u"),
            choices={
                "total": gettext_lazy("within and between groups"),
                "within": gettext_lazy("within groups"),
                "between": gettext_lazy("between groups (a matrix effect)"),
            },
        ),
        "mean_of": keys.MEAN_OF,
        "relative": keys.RELATIVE,
    },
    working=working,
    table=StudyTable(
        place=80,
        layout=GROUPS,
        keys=("groups",),
        to_keys=_to_keys,
        from_study=_rows,
        rows_of=in_groups,
        grouped_by="group",
    ),
    data=_data,
    drafting=DraftingPart(
        role="precision",
        place=30,
        meets={"precision": 20, "long_term_precision": 20},
        keys={"part": "total"},
        has_free_scale=True,
        can_be_averaged="always",
    ),
)
