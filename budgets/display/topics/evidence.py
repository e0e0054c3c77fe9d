"""The evidence behind a budget: its biases and its studies."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.biases import size
from budgets.display.studies import terms
from budgets.display.studies.study import StudyDisplay
from budgets.display.studies.trueness import t_test
from budgets.display.terms import EVIDENCE
from budgets.display.topics.topic import Calculated, Table, Topic
from budgets.engine.document.component import Component
from budgets.engine.document.evidence import Certificate, CertifiedUncertainty


def biases(of: Calculated) -> Topic | None:
    if not (found := of.result.get("biases")):
        return None
    facts = []
    for own in found:
        test = _("significant") if own["significant"] else _("not significant")
        beside = _("%(effect)s, or %(ratio)s of the combined u") % {
            "effect": of.amount(numbers.significant(own["effect"], 2)),
            "ratio": numbers.significant(own["over_u"], 2),
        }
        facts += [
            (f"{_('Bias')}, {own['symbol']}", f"{size(own, 'bias')}; u = {size(own, 'u_bias')}"),
            (_("Test of the bias, at 95 %"), f"{t_test(own)}: {test}"),
            (_("Its effect on the result"), beside),
            (_("Treatment"), str(terms.TREATMENTS[own["treatment"]])),
            *([(_("Reason"), own["reason"])] if own["reason"] else []),
        ]
    return Topic("biases", _("Bias"), facts=facts)


def _components(of: Calculated) -> Iterator[tuple[str, Component, dict[str, Any]]]:
    """With its input's symbol and its figures: the budget's own, and then those of its points."""
    placed = [(item.symbol, item.components, of.result) for item in of.budget.inputs]
    for point, result in zip(of.budget.points, of.result.get("points", ()), strict=True):
        placed += [(symbol, own.components, result) for symbol, own in point.inputs.items() if own.components]
    for symbol, components, result in placed:
        for component, figures in zip(components, result["inputs"][symbol]["components"], strict=True):
            yield symbol, component, figures


def studies(of: Calculated) -> list[Topic]:
    """Each once."""
    found: list[Topic] = []
    for _symbol, component, figures in _components(of):
        if component.study and all(component.study not in shown.bases for shown in found):
            topic = StudyDisplay(component.study, figures["study"]).whole(f"study-{len(found) + 1}")
            is_qc = component.evidence and component.evidence.kind == "qc"
            found.append(replace(topic, title=f"{EVIDENCE['qc']}: {topic.title}") if is_qc else topic)
    return found


def certificates(of: Calculated) -> Topic | None:
    units = {item.symbol: item.unit for item in of.budget.inputs}
    used, stated, bases = dict[tuple[str, ...], None](), {}, []
    for symbol, component, figures in _components(of):
        if certificate := component.certificate:
            name = (component.evidence and component.evidence.label) or component.source or component.name or symbol
            sizes = [numbers.significant(figures["size"]), numbers.uncertainty(figures["u"])]
            expanded, u = (numbers.with_unit(text, units[symbol]) for text in sizes)
            used[symbol, name, expanded, numbers.significant(figures["divisor"]), u] = None
            stated[name] = certificate
            bases.append(certificate)
    if not used:
        return None
    table = Table([_("Quantity"), _("Certificate"), "U", "k", "u"], list(used), names_are_symbols=True, text_columns=2)
    details = [_entries(name, certificate) for name, certificate in stated.items()]
    return Topic("certificates", _("Certificates"), tables=[table], details=details, bases=bases)


def _entries(name: str, certificate: Certificate) -> Table:
    def where(entry: CertifiedUncertainty) -> str:
        ends = " … ".join(numbers.exact(end) for end in (entry.low, entry.high) if end is not None)
        return numbers.with_unit(ends, certificate.unit) if ends else _("The whole range")

    def stated_size(entry: CertifiedUncertainty) -> str:
        scale, unit = (100, "%") if entry.relative else (1, certificate.unit)
        return numbers.with_unit(numbers.exact(scale * entry.expanded), unit)

    rows = [[where(entry), stated_size(entry), numbers.exact(entry.k)] for entry in certificate.entries]
    return Table([_("Point or range"), "U", "k"], rows, title=name)
