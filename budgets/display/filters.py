"""Template filters, built into every template."""

import json
from collections.abc import Mapping
from typing import Protocol

from django import forms, template
from django.urls import reverse
from django.utils.safestring import SafeString

from budgets.display import claim, numbers
from budgets.display.capability import in_words
from budgets.display.formulas import symbol_html, with_indices
from budgets.display.notices import Cure
from budgets.display.topics.conformity import chance
from budgets.display.topics.cross_checks import verdict_in_brief
from budgets.engine import DocumentError
from budgets.engine.document.evidence import Link
from budgets.engine.document.stating import Rounding
from budgets.engine.json_data import Json
from budgets.engine.results.budget import BudgetResult

register = template.Library()
register.filter("symbol", symbol_html)
register.filter("with_indices", with_indices)
register.filter("with_unit", numbers.with_unit)
register.filter("cmc", in_words)
register.filter("chance", chance)
register.filter("coverage_verdict", verdict_in_brief)
register.filter("exact", numbers.exact)
register.filter("significant", numbers.significant)


class ClaimingRevision(Protocol):
    """What a list needs of the register's `Revision`, which this package may not import."""

    @property
    def document(self) -> Mapping[str, Json]: ...
    @property
    def unit(self) -> str: ...
    @property
    def refusal(self) -> DocumentError | None: ...
    def require_claimed_result(self) -> BudgetResult: ...


@register.filter
def claim_in_brief(revision: ClaimingRevision) -> claim.Brief:
    if revision.refusal:
        return claim.Brief(numbers.NOTHING, [claim.no_longer_stated()])
    rounding = Rounding.model_validate(revision.document.get("rounding") or {})
    return claim.in_brief(revision.require_claimed_result(), revision.unit, rounding)


@register.filter
def as_fields(cure: Cure) -> str:
    """The text that a cure puts into each field of the editor."""
    typed = {path: numbers.as_typed(new) if isinstance(new, float) else new or "" for path, new in cure.changes.items()}
    return json.dumps(typed)


@register.filter
def styled(field: forms.BoundField) -> SafeString:
    """A form's widget with Bootstrap's classes."""
    classes = {"checkbox": "form-check-input", "select": "form-select"}.get(field.widget_type, "form-control")
    if field.errors:
        classes += " is-invalid"
    return field.as_widget(attrs={"class": classes})


@register.filter
def evidence_url(link: Link) -> str:
    return reverse("rounds-beside", args=[link.ids[0]]) if link.kind == "rounds" else reverse(link.kind, args=[link.id])
