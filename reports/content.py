"""What a report says: RI 03-07.13, appendix Б."""

import json

from django.conf import settings
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from budgets.access.models import Logo
from budgets.display import numbers
from budgets.display.budget import BudgetDisplay
from budgets.display.charts import without_tips
from budgets.display.formulas import law_of_propagation
from budgets.display.topics.topic import Topic
from budgets.engine.results.budget import BudgetResult
from budgets.register.files import ATTACHMENT
from budgets.register.models import Revision
from budgets.register.models.particulars import LaboratoryParticulars, Particulars
from budgets.register.services import particulars_of
from reports import annexes
from reports.observations import observation_rows
from reports.pdf import LOGO_URL, render_pdf


def is_approved(revision: Revision) -> bool:
    return hasattr(revision, "decision") and revision.decision.approved


def logo_png(pk: int | None) -> bytes | None:
    return bytes(Logo.objects.get(pk=pk).png) if pk else None


def document_json(revision: Revision) -> bytes:
    return json.dumps(revision.frozen_document, ensure_ascii=False, indent=1).encode()


def _particulars(revision: Revision) -> Particulars:
    return revision.decision.particulars if is_approved(revision) else particulars_of(revision)


def report_pdf(revision: Revision, language: str, key: str = "") -> bytes:
    """`key` names the page of its status."""
    logo = logo_png(_particulars(revision)["laboratory"]["logo_id"])
    return render_pdf(report_html(revision, language, key), logo, {ATTACHMENT: document_json(revision)})


def report_html(revision: Revision, language: str, key: str = "") -> str:
    # Imported here: SymPy takes half a second to load.
    from budgets.display.derivatives import derivative_formulas

    particulars = _particulars(revision)
    status_url = key and settings.SITE_ADDRESS + reverse("report-status", args=[key])
    with translation.override(language):
        display = BudgetDisplay(revision.document, revision.require_full_result())
        formulas = derivative_formulas(display.budget, display.result)
        context = {
            **particulars,
            "logo_url": particulars["laboratory"]["logo_id"] and LOGO_URL,
            "status_url": status_url,
            "qr_code": status_url and _qr_code(status_url),
            "revision": revision,
            "approval": revision.decision if is_approved(revision) else None,
            "prepared_at": revision.submitted_at or revision.changed_at,
            "engine_version": (revision.simulation if revision.is_simulated else revision).engine_version,
            "display": display,
            "description": display.budget.description,
            "observations": list(observation_rows(display.rows)),
            "sensitivities": [
                (row, item.sensitivity is not None, formulas.get(row.symbol))
                for row, item in zip(display.rows, display.budget.inputs, strict=True)
            ],
            "law": law_of_propagation(bool(display.correlations)),
            "variance_terms": _variance_terms(display.result),
            "closing_sentence": _closing_sentence(display, particulars["laboratory"], language),
            "annexes": _annexes(revision, display, particulars),
        }
        return without_tips(render_to_string("reports/report.html", context))


def _qr_code(url: str) -> SafeString:
    import segno

    svg = segno.make_qr(url, error="m").svg_inline(border=0, omitsize=True, svgclass=None, lineclass=None)
    return mark_safe(svg)  # noqa: S308 it holds only a path


def _annexes(revision: Revision, display: BudgetDisplay, particulars: Particulars) -> list[Topic]:
    """It also tells each component which of them shows its data."""
    from_register = [annexes.performance(particulars["standing"]), annexes.history(revision)]
    topics = [*display.annexes, *filter(None, from_register)]
    for row in display.rows:
        for part in row.components:
            if part.basis:
                part.annex = next(number for number, topic in enumerate(topics, 1) if part.basis in topic.bases)
    return topics


def _variance_terms(result: BudgetResult) -> list[str]:
    """The law of propagation with its numbers in it."""

    def factor(number: float) -> str:
        return f"({numbers.significant(number)})" if number < 0 else numbers.significant(number)

    inputs = result["inputs"]
    terms = [
        f"({numbers.significant(figures['sensitivity'])} × {numbers.significant(figures['u'])})²"
        for figures in inputs.values()
        if figures["u"]
    ]
    for pair in result["correlations"]:
        factors = [pair["r"], *(inputs[symbol]["contribution"] for symbol in pair["between"])]
        if all(factors):
            terms.append(" × ".join(["2", *map(factor, filter(None, factors))]))
    return terms or ["0"]


def _laboratory_sentence(laboratory: LaboratoryParticulars, language: str) -> str:
    """The closing sentence that the laboratory wrote for itself. Empty where it wrote none in that language."""
    if language == "ru":
        return laboratory["closing_sentence"]
    return laboratory["closing_sentence_kk"] if language == "kk" else laboratory["closing_sentence_en"]


def _closing_sentence(display: BudgetDisplay, laboratory: LaboratoryParticulars, language: str) -> str:
    """What RI 5.8.3 asks to be said beside a result."""
    if display.is_raised_to_cmc:
        return _("The calculated U is below the laboratory's CMC, so the CMC is stated as U (RI 03-07.13, 4.1).")
    if display.is_lopsided:
        how = _(
            "The interval is not symmetric. Its ends come from a Monte Carlo simulation, and it covers the value with "
            "a probability of about %(P)s %%."
        )
    elif sentence := _laboratory_sentence(laboratory, language):
        return sentence.replace("{k}", display.k).replace("{P}", display.probability)
    elif not display.result["statement"]:
        return _("The calculation gives no uncertainty, so this result cannot be stated to a customer.")
    elif display.interval:
        how = _(
            "The interval comes from a Monte Carlo simulation and covers the value with a probability of about "
            "%(P)s %%. U is the larger distance from the result to an end of that interval."
        )
    else:
        how = _(
            "U is the combined standard uncertainty times the coverage factor k = %(k)s, "
            "and the interval covers the value with a probability of about %(P)s %%."
        )
    followed = _("The uncertainty was evaluated by %(procedure)s.") % {
        "procedure": laboratory["uncertainty_procedure"] or _("RI 03-07.13")
    }
    return f"{how % {'k': display.k, 'P': display.probability_percent}} {followed}"
