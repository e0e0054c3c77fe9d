"""Template filters, built into every template."""

from typing import Any

from django import forms, template
from django.urls import reverse
from django.utils.safestring import SafeString

from budgets.display import numbers, stating
from budgets.display.capability import in_words
from budgets.display.formulas import symbol_html, with_indices
from budgets.display.topics.conformity import chance
from budgets.engine.document.evidence import Link

register = template.Library()
register.filter("symbol", symbol_html)
register.filter("with_indices", with_indices)
register.filter("with_unit", numbers.with_unit)
register.filter("cmc", in_words)
register.filter("chance", chance)
register.filter("exact", numbers.exact)
register.filter("significant", numbers.significant)
register.filter("coverage_factor", stating.k)


@register.filter
def expanded(result: dict[str, Any], measurand: dict[str, Any]) -> str:
    """As the budget applies: one figure, a per cent, or from the least to the largest of its points."""
    scope, unit = result.get("scope", {}), measurand.get("unit") or ""
    if share := stating.percent(scope.get("expanded_relative")):
        return numbers.with_unit(share, "%")
    points = sorted(result.get("points") or [result], key=lambda point: point["expanded_stated"])
    if scope.get("expanded", 0) > points[-1]["expanded_stated"] * (1 + 1e-9):
        return numbers.with_unit(numbers.significant(scope["expanded"], 2), unit)
    ends = points[-1:] if "expanded" in scope else (points[0], points[-1])
    return numbers.with_unit(" … ".join(dict.fromkeys(stating.expanded(own, "") for own in ends)), unit)


@register.filter
def styled(field: forms.BoundField) -> SafeString:
    """A form's widget with Bootstrap's classes."""
    classes = {"checkbox": "form-check-input", "select": "form-select"}.get(field.widget_type, "form-control")
    return field.as_widget(attrs={"class": classes + " is-invalid" * bool(field.errors)})


@register.filter
def evidence_url(link: Link) -> str:
    return reverse("rounds-beside", args=[link.ids[0]]) if link.kind == "rounds" else reverse(link.kind, args=[link.id])
