"""From the analyst's choices to a budget's document, whose components point at the evidence."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.engine.document.component import BIAS_KINDS
from budgets.register.drafting.form import DraftingForm
from budgets.register.drafting.stock import Source

# Enough for a fit of s₀ and s₁ (QUAM E.5).
_LEVELS = 10


@dataclass(frozen=True)
class Term:
    item: dict[str, Any]
    is_relative: bool
    # It is taken out of the result, not put in.
    is_inverse: bool = False


def _term(source: Source, index: str, name: str, category: str, data: dict[str, Any], **replaced: Any) -> Term:
    is_relative = data["scale"] != "absolute" if source.is_relative is None else source.is_relative
    link = {
        **source.link,
        **{key: str(data[key]) for key in ("since", "until") if data[key] and source.link["kind"] == "qc"},
    }
    if replaced := replaced | ({"relative": is_relative} if source.is_relative is None else {}):
        link["set"] = replaced
    component = {"evidence": link, "category": category}
    item = {"symbol": f"{'f' if is_relative else 'δ'}_{index}", "name": name, "components": [component]}
    item |= {} if is_relative else {"unit": data["unit"]}
    if source.kind not in BIAS_KINDS:
        return Term({**item, "value": int(is_relative)}, is_relative)
    component["bias"] = {"treatment": data["treatment"] or "neglect", "reason": data["reason"]}
    return Term({**item, "symbol": "Rec" if is_relative else "b"}, is_relative, is_inverse=True)


def _terms(form: DraftingForm, precision: Source) -> list[Term]:
    data = form.cleaned_data
    # A routine result is one result, however many the study averaged.
    uses = {"replicates": {"mean_of": 1}, "anova": {"part": "total"}}.get(precision.kind, {})
    found = [] if precision.kind == "level" else [_term(precision, "R", _("Precision"), "method", data, **uses)]  # type: ignore[arg-type]
    if bias := form.source("bias"):
        found.append(_term(bias, "bias", _("Recovery") if bias.kind == "recovery" else _("Bias"), "method", data))
    for number, source in enumerate(form.further_sources, 1):
        name = {"inhomogeneity": _("Inhomogeneity"), "anova": _("Matrix")}.get(source.kind, _("Sampling"))
        # The analysis is in the precision already.
        part = {"part": "sampling"} if source.kind == "sampling" else {}
        found.append(_term(source, str(number), name, "object", data, **part))
    return found


def _equation(terms: list[Term]) -> str:
    def joined(is_relative: bool, signs: tuple[str, str]) -> str:
        chosen = sorted((term for term in terms if term.is_relative == is_relative), key=lambda term: term.is_inverse)
        return "".join(signs[term.is_inverse] + term.item["symbol"] for term in chosen)

    added, factors = joined(False, (" + ", " - ")), joined(True, ("*", "/"))
    return f"y = (x{added}){factors}" if added and factors else f"y = x{added}{factors}"


def _across_range(data: dict[str, Any], way: str) -> dict[str, Any]:
    low, high, split = data["low"], data["high"], data["split"]
    if low is None:
        return {} if way == "level" else {"scope": {"apply": way}}
    scope = {"range": [low, high], "apply": way}
    if way != "level" and split is None:
        return {"scope": scope}
    spread = np.geomspace(low, high, _LEVELS) if low > 0 else np.linspace(low, high, _LEVELS)
    levels = [low, *(float(f"{level:.3g}") for level in spread[1:-1]), high] if split is None else [low, split, high]
    if split is not None:
        # u does not fall with the level and u/x does not rise, so the point at the split is safe for both parts.
        parts = (([low, split], "constant"), ([split, high], "relative"))
        scope |= {
            "apply": "ranges",
            "ranges": [{"range": ends, "apply": own, "point": numbers.exact(split)} for ends, own in parts],
        }
    points = [{"label": numbers.exact(level), "inputs": {"x": {"value": level}}} for level in dict.fromkeys(levels)]
    return {"points": points, "scope": scope}


def drafted(form: DraftingForm) -> dict[str, Any]:
    data, procedure = form.cleaned_data, form.stock.procedure
    precision = form.stock.by_key[data["precision"]]
    terms, by_level = _terms(form, precision), precision.kind == "level"
    scales = {term.is_relative for term in terms}
    way = "level" if by_level or len(scales) > 1 else "relative" if True in scales else "constant"
    if data["value"] is None and way != "relative":
        raise ValidationError({"value": _("Fill this in.")})
    reading = {
        "symbol": "x",
        "name": _("The result as measured"),
        "value": 1 if data["value"] is None else data["value"],
        "unit": data["unit"],
    }
    if by_level:
        reading["components"] = [{"evidence": precision.link, "category": "method"}]
    scheme = [_("The uncertainty is estimated from the laboratory's data on the whole procedure (QUAM 7.6 to 7.13).")]
    if precision.kind == "collaborative":
        scheme += [f"{source.label}." for source in form.stock.qc]
    not_covered = [data["not_covered"], *form.stock.gaps(form.source("bias"), form.further_sources)]
    return {
        "format": "labuncert/1",
        "kind": "budget",
        "title": data["name"] or procedure.name,
        "description": {"scheme": " ".join(scheme), "not_covered": "\n".join(filter(None, not_covered))},
        "measurand": {"symbol": "y", "name": data["name"], "unit": data["unit"]},
        "model": [_equation(terms)],
        "inputs": [reading, *(term.item for term in terms)],
        **_across_range(data, way),
    }
