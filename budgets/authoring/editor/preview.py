"""What the editor's script is sent for the text as it stands: the result, or the faults that keep it back."""

from collections import defaultdict
from typing import NotRequired

from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from typing_extensions import TypedDict

from budgets.authoring.editor import guidance
from budgets.authoring.editor.reading import PostedBudget
from budgets.authoring.editor.unfinished import text_at
from budgets.display import cause_and_effect, numbers, stating
from budgets.display.budget import BudgetDisplay
from budgets.display.rows import Row
from budgets.engine import DocumentError, Problem, limits
from budgets.engine.json_data import JsonDict
from budgets.engine.results.inputs import ComponentResult
from budgets.register.linking import filled
from budgets.register.models import Budget

_PARTS = ("equations", "sources", "prompts", "budget", "estimate", "combined", "expanded", "stated")


class EditorFault(TypedDict):
    """A `Fault` as the script gets it."""

    field: str
    message: str
    is_gap: bool


class EditorAnswer(TypedDict):
    """The answer to a posted form."""

    # HTML: the panel beside the form, and the parts within its steps.
    panel: str
    parts: dict[str, str]
    is_calculated: bool
    faults: list[EditorFault]
    # By the name of a group.
    notes: dict[str, str]
    # Those that need a card.
    symbols: list[str]

    # Once it is saved: the draft's stamp. Once it is submitted: where to go.
    seen: NotRequired[str]
    redirect: NotRequired[str]
    # Why it was not saved, or not submitted.
    notice: NotRequired[str]
    # Where the stored draft is in the way: the refusal's code, and what was typed, for the analyst to download.
    conflict: NotRequired[str]
    document: NotRequired[JsonDict]


def preview_of(posted: PostedBudget, budget: Budget) -> EditorAnswer:
    document = posted.document
    display = None
    problems: list[Problem] = []
    try:
        content = filled(document, budget)
        display = BudgetDisplay(content.document, content.calculate())
    except DocumentError as error:
        problems = error.problems
    faults = posted.place(problems + posted.equation_problems(problems))
    causes = cause_and_effect.causes_of(document, with_constants=True)
    context = {
        "display": display,
        "equations": guidance.equations(posted.equations[: limits.EQUATIONS]),
        "checklist": guidance.checklist(document),
        "diagram": cause_and_effect.draw(causes, text_at(document, "measurand.symbol") or "y"),
        "shared_equipment": guidance.shared_equipment(document),
    }
    return {
        "panel": render_to_string("authoring/editor/panel.html", context),
        "parts": {name: render_to_string(f"authoring/editor/{name}.html", context) for name in _PARTS},
        "is_calculated": bool(display),
        "faults": [{"field": fault.field, "message": fault.message, "is_gap": fault.is_gap} for fault in faults],
        "notes": _notes(posted, display) if display else {},
        "symbols": posted.symbols[: limits.INPUTS],
    }


def _notes(posted: PostedBudget, display: BudgetDisplay) -> dict[str, str]:
    """For each group, what its figures come to. A shortcut also shows the components that it stands for."""
    result = display.result
    lines_by_group: dict[str, list[str]] = defaultdict(list)
    for i, row in enumerate(display.rows):
        lines_by_group[posted.names[f"inputs.{i}"]].append(f"x = {row.value}; u = {row.u}")
        for j, component in enumerate(row.components):
            group = posted.names.get(f"inputs.{i}.components.{j}")
            # What an input inherits comes after its own components, and has no fields.
            if not group:
                break
            figures = result["inputs"][row.symbol]["components"][j]
            lines_by_group[group] += _component_lines(component, figures, with_name=group in posted.shortcuts)
    if "points" in result:
        for i, point in enumerate(result["points"]):
            lines_by_group[posted.names[f"points.{i}"]].append(stating.statement(point, display.unit))
    for i, accepted in enumerate(display.budget.accepted):
        messages = [warning.message for warning in display.warnings if warning.code == accepted.code]
        lines_by_group[posted.names[f"accepted.{i}"]] += messages or [_("This budget no longer has that warning.")]
    return {group: "\n".join(dict.fromkeys(lines)) for group, lines in lines_by_group.items()}


def _component_lines(component: Row, figures: ComponentResult, *, with_name: bool) -> list[str]:
    """How its u is worked out, and why it has its distribution."""
    name = f"{component.name}: " if with_name else ""
    series = f"n = {len(component.observations)}; x̄ = {component.mean}; " if component.observations else ""
    lines = [name + series + component.arithmetic]
    if reason := guidance.DISTRIBUTION_REASONS.get(figures["kind"]):
        sentence = _("Distribution: %(name)s, since %(reason)s (RI appendix Г). Divisor: %(divisor)s.")
        divisor = numbers.significant(figures["divisor"], 3)
        lines.append(sentence % {"name": component.distribution, "reason": reason, "divisor": divisor})
    return lines
