"""How the made-up kind of study is entered and shown."""

from budgets.engine.studies.kinds.spread import KIND, Spread, SpreadResult

from budgets.display.studies.keys import Key
from budgets.display.studies.kind import DraftingPart, KindDisplay
from budgets.display.studies.table import values_table
from budgets.display.studies.working import CalculatedStudy, Working, figure


def working(calculated: CalculatedStudy[Spread, SpreadResult]) -> Working:
    width = calculated.result["width"]
    arithmetic = f"{figure(calculated.study.margin)}·{figure(width)}/√12"
    return Working(f"The spread gives {calculated.u}.", [("Width", calculated.size(width))], arithmetic)


DISPLAY = KindDisplay(
    kind=KIND,
    name="Spread of results",
    hint="One column of results.",
    keys={"margin": Key("Safety margin")},
    working=working,
    table=values_table(),
    drafting=DraftingPart(role="precision"),
)
