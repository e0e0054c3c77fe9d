"""The evidence behind a budget: its biases and its studies."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.biases import size, uncertainty
from budgets.display.capability import entry_size
from budgets.display.studies import terms
from budgets.display.studies.study import StudyDisplay
from budgets.display.studies.trueness import t_test
from budgets.display.terms import EVIDENCE
from budgets.display.topics.topic import Calculated, Table, Topic
from budgets.engine.document.component import Component
from budgets.engine.document.evidence import Certificate, CertifiedUncertainty
from budgets.engine.points import points_of
from budgets.engine.results.inputs import ComponentResult


def biases(calculated: Calculated) -> Topic | None:
    if "biases" not in calculated.result or not calculated.result["biases"]:
        return None
    facts = []
    for bias in calculated.result["biases"]:
        test = _("significant") if bias["significant"] else _("not significant")
        effect = _("%(effect)s, or %(ratio)s of the combined u") % {
            "effect": calculated.amount(numbers.significant(bias["effect"], 2)),
            "ratio": numbers.significant(bias["over_u"], 2),
        }
        facts += [
            (f"{_('Bias')}, {bias['symbol']}", f"{size(bias)}; u = {uncertainty(bias)}"),
            (_("Test of the bias, at 95 %"), f"{t_test(bias)}: {test}"),
            (_("Its effect on the result"), effect),
            (_("Treatment"), str(terms.TREATMENTS[bias["treatment"]])),
        ]
        if bias["reason"]:
            facts.append((_("Reason"), bias["reason"]))
    return Topic("biases", _("Bias"), facts=facts)


def _components(calculated: Calculated) -> Iterator[tuple[str, Component, ComponentResult]]:
    """Each with its input's symbol and its figures: the budget's own, and then those of its points."""
    placed = [(item.symbol, item.components, calculated.result) for item in calculated.budget.inputs]
    for point, point_result in zip(calculated.budget.points, points_of(calculated.result), strict=True):
        placed += [
            (symbol, change.components, point_result) for symbol, change in point.inputs.items() if change.components
        ]
    for symbol, components, result in placed:
        for component, figures in zip(components, result["inputs"][symbol]["components"], strict=True):
            yield symbol, component, figures


def studies(calculated: Calculated) -> list[Topic]:
    """A study that several components use is shown once."""
    topics: list[Topic] = []
    for _symbol, component, figures in _components(calculated):
        if component.study and all(component.study not in earlier.bases for earlier in topics):
            topic = StudyDisplay(component.study, figures["study"]).whole(f"study-{len(topics) + 1}")
            is_qc = component.evidence and component.evidence.kind == "qc"
            topics.append(replace(topic, title=f"{EVIDENCE['qc']}: {topic.title}") if is_qc else topic)
    return topics


def certificates(calculated: Calculated) -> Topic | None:
    units = {item.symbol: item.unit for item in calculated.budget.inputs}
    rows: list[tuple[str, ...]] = []
    by_name = {}
    bases = []
    for symbol, component, figures in _components(calculated):
        if certificate := component.certificate:
            name = (component.evidence and component.evidence.label) or component.source or component.name or symbol
            sizes = [numbers.significant(figures["size"]), numbers.uncertainty(figures["u"])]
            expanded, u = (numbers.with_unit(text, units[symbol]) for text in sizes)
            rows.append((symbol, name, expanded, numbers.significant(figures["divisor"]), u))
            by_name[name] = certificate
            bases.append(certificate)
    if not rows:
        return None
    headings = [_("Quantity"), _("Certificate"), "U", "k", "u"]
    table = Table(headings, list(dict.fromkeys(rows)), names_are_symbols=True, text_columns=2)
    details = [_entries(name, certificate) for name, certificate in by_name.items()]
    return Topic("certificates", _("Certificates"), tables=[table], details=details, bases=bases)


def _entries(name: str, certificate: Certificate) -> Table:
    def where(entry: CertifiedUncertainty) -> str:
        ends = " … ".join(numbers.exact(end) for end in (entry.low, entry.high) if end is not None)
        return numbers.with_unit(ends, certificate.unit) if ends else _("The whole range")

    rows = [
        [where(entry), entry_size(entry, certificate.unit), numbers.exact(entry.k)] for entry in certificate.entries
    ]
    return Table([_("Point or range"), "U", "k"], rows, title=name)
