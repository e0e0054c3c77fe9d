"""Proficiency rounds."""

from functools import partial

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from budgets.display import charts, numbers
from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.pictures import MARGINS, RULE, can_draw, dots
from budgets.display.studies.table import StudyTable
from budgets.display.studies.trueness import bias_facts
from budgets.display.studies.working import CalculatedStudy, Working, figure
from budgets.display.topics.topic import Table
from budgets.engine.json_data import JsonDict
from budgets.engine.studies.kinds.proficiency import KIND, Proficiency, ProficiencyResult, Round, RoundScores
from budgets.tables.layouts import ANY_ENDING, DATE, LEFT_OUT, Column, Layout, optional_number, text_column
from budgets.tables.rows import Row

# Of the last rounds, in a table or a picture.
_MOST_ROUNDS = 100
_ROUND_KEYS = tuple(Round.model_fields)
_ASSIGNED = "assigned|reference|target|приписан|аттестован|опорн|берілген|тағайындалған"
_OF = r"(u|(standard |стандартная |expanded |расширенная )?(uncertainty|неопределенность))( of( the)?)? ?"
LAYOUT = Layout(
    (
        DATE,
        text_column("provider", gettext_lazy("Provider"), rf"(provider|провайдер|организатор){ANY_ENDING}"),
        text_column(
            "label",
            gettext_lazy("Round"),
            rf"((no|номер) )?(round|scheme|name|label|раунд|тур|программ|наименовани){ANY_ENDING}",
        ),
        LEFT_OUT,
        optional_number(
            "u_assigned", gettext_lazy("u of the assigned value"), rf"{_OF}({_ASSIGNED}|x ?pt|ref){ANY_ENDING}"
        ),
        optional_number(
            "u_lab",
            gettext_lazy("u that the laboratory claims"),
            rf"{_OF}(that the )?(lab|лаб|заявленн|result|результат|зертхана){ANY_ENDING}|u",
        ),
        optional_number("sigma_pt", "σ_pt", r"(σ|sigma|сигма|s) ?(pt|p)?(?<!^s)|sdpa"),
        optional_number("s_R", "s_R", rf"s ?r|(reproducibility|(ско )?воспроизводимост){ANY_ENDING}"),
        optional_number(
            "participants",
            gettext_lazy("Participants"),
            rf"((number of|число|количество) )?(participants|labs|участник|лабораторий|қатысушы){ANY_ENDING}|n|p",
        ),
        Column(
            "result", gettext_lazy("Result"), rf"(result|lab|our|результат|нәтиже|зертхана){ANY_ENDING}|x( ?lab| ?i)?"
        ),
        Column("assigned", gettext_lazy("Assigned value"), rf"({_ASSIGNED}){ANY_ENDING}|x ?(pt|ref)"),
    ),
    holds_summaries=True,
)


def working(calculated: CalculatedStudy[Proficiency, ProficiencyResult]) -> Working:
    result = calculated.result
    facts = [
        (_("Number of rounds"), str(result["n"])),
        (_("Root mean square of the biases"), calculated.like_u(result["rms_bias"])),
    ]
    arithmetic = ""
    if any(scores["u_assigned"] is not None for scores in result["rounds"]):
        label = (
            _("Mean relative u of the assigned values") if result["relative"] else _("Mean u of the assigned values")
        )
        facts.append((label, calculated.like_u(result["u_reference"])))
        arithmetic = f"√({figure(result['rms_bias'])}² + {figure(result['u_reference'])}²)"
    if result["n"] > 1 or result["u_bias"]:
        facts += bias_facts(calculated)
    is_good = None
    if claim := result["claim"]:
        sizes = f"{numbers.places(claim['mean_square'], 2)}; {numbers.places(claim['critical'], 2)}"
        facts += [
            (_("Mean ζ², and its critical value"), sizes),
            (_("Rounds with |En| above 1"), f"{claim['beyond']}/{claim['n']}"),
        ]
        is_good = claim["borne_out"]
    verdict = {
        True: _("The rounds bear out the uncertainty that is claimed."),
        False: _("The rounds do not bear out the uncertainty that is claimed: it is too small, or there is a bias."),
        None: _("Give the u that the laboratory claimed in each round, to learn whether it is borne out."),
    }[is_good]
    return Working(verdict, facts, arithmetic, is_good, [_rounds_table(calculated)], partial(_picture, calculated))


def score_texts(scores: RoundScores) -> list[str]:
    """A round's bias in per cent, z, ζ and En."""
    bias = scores["bias_relative"] if "bias_relative" in scores else scores["bias"]
    in_per_cent = numbers.NOTHING if bias is None else numbers.places(100 * bias, 1)
    return [in_per_cent, *(numbers.places(score, 2) for score in (scores["z"], scores["zeta"], scores["en"]))]


def _rounds_table(calculated: CalculatedStudy[Proficiency, ProficiencyResult]) -> Table:
    study, result = calculated.study, calculated.result
    rows = []
    for number, (entry, scores) in enumerate(zip(study.rounds, result["rounds"], strict=True), 1):
        in_per_cent, *others = score_texts(scores)
        rows.append(
            [
                entry.label or str(number),
                numbers.exact(entry.result),
                numbers.exact(entry.assigned),
                numbers.NOTHING if scores["u_assigned"] is None else numbers.uncertainty(scores["u_assigned"]),
                in_per_cent if result["relative"] else figure(scores["bias"]),
                *others,
            ]
        )
    bias = _bias_heading(calculated)
    titles = [_("Round"), _("Result"), _("Assigned value"), "u", bias, "z", "ζ", _("En with the reported U")]
    return Table(titles, rows[-_MOST_ROUNDS:])


def _bias_heading(calculated: CalculatedStudy[Proficiency, ProficiencyResult]) -> str:
    return _("Bias, %") if calculated.result["relative"] else calculated.heading(_("Bias"))


def _picture(calculated: CalculatedStudy[Proficiency, ProficiencyResult]) -> SafeString | None:
    rounds = calculated.result["rounds"][-_MOST_ROUNDS:]
    z = [np.nan if scores["z"] is None else scores["z"] for scores in rounds]
    zeta = [np.nan if scores["zeta"] is None else scores["zeta"] for scores in rounds]
    if np.isnan(z + zeta).all():
        return _picture_of_biases(calculated)
    reach = 1.1 * max(3.2, np.nanmax(np.abs(z + zeta)))
    if reach > 1e6:
        return None
    with charts.chart(_("Scores over time"), 2.9, (0.7, 0.5, 0.7, 0.35)) as chart:
        axes = chart.axes
        axes.plot(z, label="z", **dots(6))
        axes.plot(zeta, "s", fillstyle="none", color=charts.INK, label="ζ = 2·En")
        for limit, style in ((0, "solid"), (2, "dashed"), (-2, "dashed"), (3, "solid"), (-3, "solid")):
            axes.axhline(limit, linestyle=style, color=charts.INK, linewidth=0.7 if limit else 0.3)
        axes.set(xlim=(-0.5, len(rounds) - 0.5), ylim=(-reach, reach))
        charts.on_a_plane(axes, "", "z, ζ")
        charts.named_ticks(axes, _names(calculated.study))
        axes.secondary_yaxis(
            "right", functions=(lambda score: np.divide(score, 2), lambda en: np.multiply(en, 2)), ylabel="En"
        ).set_ticks([-1, 0, 1])
        charts.legend(axes)
    return chart.svg


def _picture_of_biases(calculated: CalculatedStudy[Proficiency, ProficiencyResult]) -> SafeString | None:
    """For rounds that have no scores."""
    result = calculated.result
    scale = 100 if result["relative"] else 1
    biases = [scale * scores["bias"] for scores in result["rounds"][-_MOST_ROUNDS:]]
    rms = scale * result["rms_bias"]
    if len(biases) < 2 or not rms or not can_draw([*biases, rms, -rms]):
        return None
    with charts.chart(_("Biases over time"), 2.9, MARGINS) as chart:
        axes = chart.axes
        axes.plot(biases, **dots(6))
        axes.axhline(0, **RULE)
        axes.axhline(rms, linestyle="dashed", label=_("Root mean square of the biases"), **RULE)
        axes.axhline(-rms, linestyle="dashed", **RULE)
        axes.set_xlim(-0.5, len(biases) - 0.5)
        charts.on_a_plane(axes, "", _bias_heading(calculated))
        charts.named_ticks(axes, _names(calculated.study))
        charts.legend(axes)
    return chart.svg


def _names(study: Proficiency) -> list[str]:
    return [entry.label[:10] or str(number) for number, entry in enumerate(study.rounds, 1)][-_MOST_ROUNDS:]


def _to_keys(rows: list[Row]) -> JsonDict:
    return {"rounds": [{key: row[key] for key in _ROUND_KEYS if key in row} for row in rows]}


def _rows(study: Proficiency) -> list[Row]:
    return [entry.model_dump(exclude_defaults=True, warnings=False) for entry in study.rounds]


DISPLAY = KindDisplay(
    kind=KIND,
    place=100,
    name=gettext_lazy("Proficiency testing"),
    hint=gettext_lazy("Rounds with their results and assigned values: a row for each."),
    keys={
        "scale": Key(
            gettext_lazy("Biases are taken as"),
            choices={
                "relative": gettext_lazy("relative: a fraction of the assigned value"),
                "absolute": gettext_lazy("absolute: in the unit of the results"),
            },
        )
    },
    working=working,
    table=StudyTable(place=120, layout=LAYOUT, keys=("rounds",), to_keys=_to_keys, from_study=_rows),
    # Its working lists the rounds.
    data=lambda _study: [],
    drafting=DraftingPart(role="bias", place=20, meets={"bias": 20, "check_of_bias": 40}),
)
