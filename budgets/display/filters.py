"""Template filters, built into every template."""

from typing import Any

from django import forms, template
from django.urls import reverse
from django.utils.safestring import SafeString

from budgets.display import numbers, stating
from budgets.display.capability import lines_of
from budgets.display.formulas import symbol_html
from budgets.engine.document.evidence import Link

register = template.Library()
register.filter("symbol", symbol_html)
register.filter("with_unit", numbers.with_unit)
register.filter("cmc_lines", lines_of)
register.filter("exact", numbers.exact)
register.filter("significant", numbers.significant)
register.filter("coverage_factor", stating.k)


@register.filter
def expanded(result: dict[str, Any], measurand: dict[str, Any]) -> str:
    """In per cent, where that is how the budget applies."""
    if share := stating.percent(result.get("scope", {}).get("expanded_relative")):
        return numbers.with_unit(share, "%")
    return stating.expanded(result, measurand.get("unit") or "")


@register.filter
def styled(field: forms.BoundField) -> SafeString:
    """A form's widget with Bootstrap's classes."""
    classes = {"checkbox": "form-check-input", "select": "form-select"}.get(field.widget_type, "form-control")
    return field.as_widget(attrs={"class": classes + " is-invalid" * bool(field.errors)})


@register.filter
def evidence_url(link: Link) -> str:
    return reverse("rounds-beside", args=[link.ids[0]]) if link.kind == "rounds" else reverse(link.kind, args=[link.id])
