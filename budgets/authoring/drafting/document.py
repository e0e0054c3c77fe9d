"""From the analyst's choices to a budget's document, whose components point at the evidence."""

from collections.abc import Callable
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from budgets.authoring.drafting.available_evidence import Source
from budgets.authoring.drafting.form import DraftingForm
from budgets.authoring.drafting.scope import across_range
from budgets.engine.json_data import JsonDict
from budgets.engine.studies.kinds import collaborative, level, proficiency, recovery
from budgets.engine.studies.registry import STUDIES
from budgets.register.linking import filled


@dataclass(frozen=True)
class Term:
    """An input of the model, beside the result as measured."""

    item: JsonDict
    symbol: str
    is_relative: bool
    # It is taken out of the result, not put in.
    is_inverse: bool = False


def _term(form: DraftingForm, source: Source, index: str, name: str, category: str, scale: str, keys: JsonDict) -> Term:
    """`keys` are those of the study that the link replaces."""
    data = form.cleaned_data
    is_relative = scale == "relative" if source.is_relative is None else source.is_relative
    link = dict(source.link)
    if source.link["kind"] == "qc":
        link |= {key: str(data[key]) for key in ("since", "until") if data[key]}
    # The model is built for one scale, so the link holds it, whatever becomes of the record.
    if source.kind == proficiency.KIND.name:
        keys = {**keys, "scale": "relative" if is_relative else "absolute"}
    elif source.is_relative is None:
        keys = {**keys, "relative": is_relative}
    if keys:
        link["set"] = keys
    component: JsonDict = {"evidence": link, "category": category}
    if source.is_bias:
        symbol = "Rec" if is_relative else "b"
        component["bias"] = {"treatment": data["treatment"] or "neglect", "reason": data["reason"]}
    else:
        symbol = f"f_{index}" if is_relative else f"δ_{index}"
    item: JsonDict = {"symbol": symbol, "name": name, "components": [component]}
    if not is_relative:
        item["unit"] = data["unit"]
    if not source.is_bias:
        item["value"] = 1 if is_relative else 0
    return Term(item, symbol, is_relative, is_inverse=source.is_bias)


def _keys_of(source: Source) -> JsonDict:
    return {**source.part.keys} if source.part else {}


def _precision_term(form: DraftingForm, precision: Source, scale: str) -> Term:
    keys = _keys_of(precision)
    if "mean_of" in STUDIES[precision.kind].model_fields:
        # A routine result averages its own number of replicates, however many the study did.
        keys["mean_of"] = form.cleaned_data["mean_of"] or 1
    return _term(form, precision, "R", _("Precision"), "method", scale, keys)


def _bias_term(form: DraftingForm, bias: Source, precision: Source, scale: str) -> Term:
    data = form.cleaned_data
    if bias.kind == recovery.KIND.name:
        # Precision between runs with the bias included is Nordtest's approach, whether or not it was chosen by name.
        is_nordtest = precision.conditions == "intermediate" and data["treatment"] == "include"
        estimate = data["recoveries"] or ("rms" if is_nordtest else bias.estimate)
        return _term(form, bias, "bias", _("Recovery"), "method", scale, {"estimate": estimate})
    # A fit against level is absolute, but does not say that the scatter is the same at every level.
    follows_level = bias.kind == proficiency.KIND.name and precision.kind == level.KIND.name
    return _term(form, bias, "bias", _("Bias"), "method", "relative" if follows_level else scale, _keys_of(bias))


def _terms(form: DraftingForm, precision: Source) -> list[Term]:
    data = form.cleaned_data
    bias = form.source("bias")
    scale = data["scale"] or form.evidence.usual_scale(data["unit"], precision.unit, bias.unit if bias else "")
    terms = []
    if precision.kind != level.KIND.name:
        terms.append(_precision_term(form, precision, scale))
    if bias:
        terms.append(_bias_term(form, bias, precision, scale))
    for number, source in enumerate(form.further_sources, 1):
        name = str(source.part.input_name) if source.part else _("Matrix")
        terms.append(_term(form, source, str(number), name, "object", scale, _keys_of(source)))
    return terms


def _equation(terms: list[Term]) -> str:
    def joined(is_relative: bool, signs: tuple[str, str]) -> str:
        chosen = sorted((term for term in terms if term.is_relative == is_relative), key=lambda term: term.is_inverse)
        return "".join(signs[term.is_inverse] + term.symbol for term in chosen)

    added, factors = joined(False, (" + ", " - ")), joined(True, ("*", "/"))
    return f"y = (x{added}){factors}" if added and factors else f"y = x{added}{factors}"


def _way(terms: list[Term], precision: Source, is_corrected: bool) -> str:
    """The simplest way of applying that gives the budget's own u at every level."""
    if precision.kind == level.KIND.name:
        return "recalculate" if precision.form == "linear" or is_corrected else "level"
    scales = {term.is_relative for term in terms}
    if len(scales) > 1:
        return "level"
    return "relative" if True in scales else "constant"


def _uncorrected(document: JsonDict) -> Callable[[float], float]:
    """From a corrected result back to the one that is measured."""
    inputs = filled(document).calculate()["inputs"]
    factor = inputs["Rec"]["value"] if "Rec" in inputs else 1
    shift = inputs["b"]["value"] if "b" in inputs else 0
    return lambda result: float(result * factor + shift)


def drafted(form: DraftingForm) -> JsonDict:
    data = form.cleaned_data
    procedure = form.evidence.procedure
    precision = form.evidence.by_key[data["precision"]]
    terms = _terms(form, precision)
    is_corrected = data["treatment"] == "correct"
    way = _way(terms, precision, is_corrected)
    if data["value"] is None and way != "relative":
        raise ValidationError({"value": _("Fill this in.")})
    reading: JsonDict = {
        "symbol": "x",
        "name": _("The result as measured"),
        "value": 1 if data["value"] is None else data["value"],
        "unit": data["unit"],
    }
    if precision.kind == level.KIND.name:
        reading["components"] = [{"evidence": precision.link, "category": "method"}]
    scheme = [_("The uncertainty is estimated from the laboratory's data on the whole procedure (QUAM 7.6 to 7.13).")]
    if precision.kind == collaborative.KIND.name:
        scheme += [f"{source.label}." for source in form.evidence.qc]
    if data["reason"] and not any(term.is_inverse for term in terms):
        scheme.append(data["reason"])
    not_covered = [data["not_covered"], *form.evidence.gaps(form.source("bias"), form.further_sources)]
    document: JsonDict = {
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
