"""From the analyst's choices to a budget's document, whose components point at the evidence."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.authoring.drafting.available_evidence import Source
from budgets.authoring.drafting.form import DraftingForm
from budgets.authoring.drafting.scope import across_range
from budgets.engine.studies.registry import STUDIES
from budgets.register.linking import filled


@dataclass(frozen=True)
class Term:
    item: dict[str, Any]
    is_relative: bool
    # It is taken out of the result, not put in.
    is_inverse: bool = False


def _term(
    source: Source, index: str, name: str, category: str, data: dict[str, Any], scale: str, **replaced: Any
) -> Term:
    is_relative = scale == "relative" if source.is_relative is None else source.is_relative
    link = {
        **source.link,
        **{key: str(data[key]) for key in ("since", "until") if data[key] and source.link["kind"] == "qc"},
    }
    # The model is built for one scale, so the link holds it, whatever becomes of the record.
    if source.kind == "proficiency":
        replaced["scale"] = "relative" if is_relative else "absolute"
    elif source.is_relative is None:
        replaced["relative"] = is_relative
    if replaced:
        link["set"] = replaced
    component = {"evidence": link, "category": category}
    item = {"symbol": f"{'f' if is_relative else 'δ'}_{index}", "name": name, "components": [component]}
    item |= {} if is_relative else {"unit": data["unit"]}
    if not STUDIES[source.kind].IS_BIAS:
        return Term({**item, "value": int(is_relative)}, is_relative)
    component["bias"] = {"treatment": data["treatment"] or "neglect", "reason": data["reason"]}
    return Term({**item, "symbol": "Rec" if is_relative else "b"}, is_relative, is_inverse=True)


def _bias_term(bias: Source, precision: Source, data: dict[str, Any], scale: str) -> Term:
    if bias.kind == "recovery":
        # Precision between runs with the bias included is Nordtest's approach, whether or not it was chosen by name.
        is_nordtest = precision.conditions == "intermediate" and data["treatment"] == "include"
        estimate = data["recoveries"] or ("rms" if is_nordtest else bias.estimate)
        return _term(bias, "bias", _("Recovery"), "method", data, scale, estimate=estimate)
    # A fit against level is absolute, but does not say that the scatter is the same at every level.
    follows_level = bias.kind == "proficiency" and precision.kind == "level"
    return _term(bias, "bias", _("Bias"), "method", data, "relative" if follows_level else scale)


def _terms(form: DraftingForm, precision: Source) -> list[Term]:
    data, bias = form.cleaned_data, form.source("bias")
    scale = data["scale"] or form.stock.usual_scale(data["unit"], precision.unit, bias.unit if bias else "")
    # A routine result averages its own number of replicates, however many the study did.
    averaged = {"mean_of": data["mean_of"] or 1}
    uses: dict[str, Any] = {"replicates": averaged, "anova": {"part": "total", **averaged}}.get(precision.kind, {})
    found = [] if precision.kind == "level" else [_term(precision, "R", _("Precision"), "method", data, scale, **uses)]
    if bias:
        found.append(_bias_term(bias, precision, data, scale))
    for number, source in enumerate(form.further_sources, 1):
        name = {"inhomogeneity": _("Inhomogeneity"), "anova": _("Matrix")}.get(source.kind, _("Sampling"))
        # The analysis is in the precision already.
        part = {"part": "sampling"} if source.kind == "sampling" else {}
        found.append(_term(source, str(number), name, "object", data, scale, **part))
    return found


def _equation(terms: list[Term]) -> str:
    def joined(is_relative: bool, signs: tuple[str, str]) -> str:
        chosen = sorted((term for term in terms if term.is_relative == is_relative), key=lambda term: term.is_inverse)
        return "".join(signs[term.is_inverse] + term.item["symbol"] for term in chosen)

    added, factors = joined(False, (" + ", " - ")), joined(True, ("*", "/"))
    return f"y = (x{added}){factors}" if added and factors else f"y = x{added}{factors}"


def _way(terms: list[Term], precision: Source, is_corrected: bool) -> str:
    """The simplest way of applying that gives the budget's own u at every level."""
    if precision.kind == "level":
        return "recalculate" if precision.form == "linear" or is_corrected else "level"
    scales = {term.is_relative for term in terms}
    return "level" if len(scales) > 1 else "relative" if True in scales else "constant"


def _uncorrected(document: dict[str, Any]) -> Callable[[float], float]:
    """From a corrected result back to the one that is measured."""
    inputs = filled(document).calculate()["inputs"]
    recovery, bias = (inputs[symbol]["value"] if symbol in inputs else none for symbol, none in (("Rec", 1), ("b", 0)))
    return lambda result: float(result * recovery + bias)


def drafted(form: DraftingForm) -> dict[str, Any]:
    data, procedure = form.cleaned_data, form.stock.procedure
    precision = form.stock.by_key[data["precision"]]
    terms, by_level = _terms(form, precision), precision.kind == "level"
    is_corrected = data["treatment"] == "correct"
    way = _way(terms, precision, is_corrected)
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
    if data["reason"] and not any(term.is_inverse for term in terms):
        scheme.append(data["reason"])
    not_covered = [data["not_covered"], *form.stock.gaps(form.source("bias"), form.further_sources)]
    document = {
        "format": "labuncert/1",
        "kind": "budget",
        "title": data["name"] or procedure.name,
        "description": {"scheme": " ".join(scheme), "not_covered": "\n".join(filter(None, not_covered))},
        "measurand": {"symbol": "y", "name": data["name"], "unit": data["unit"]},
        "model": [_equation(terms)],
        "inputs": [reading, *(term.item for term in terms)],
    }
    measured = _uncorrected(document) if is_corrected else float
    return document | across_range(way, data["low"], data["high"], data["split"], measured)
