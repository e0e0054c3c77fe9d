"""What a report says: RI 03-07.13, appendix Б, as HTML."""

from typing import Any

from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.budget import BudgetDisplay
from budgets.display.formulas import law_of_propagation
from budgets.register.models import Revision
from budgets.register.services import particulars_of

LANGUAGE = "ru"


def is_approved(revision: Revision) -> bool:
    return hasattr(revision, "decision") and revision.decision.approved


def report_html(revision: Revision) -> str:
    # Imported here: SymPy takes half a second to load.
    from budgets.display.derivatives import derivative_formulas

    approval = revision.decision if is_approved(revision) else None
    particulars = approval.particulars if approval else particulars_of(revision)
    with translation.override(LANGUAGE):
        display = BudgetDisplay(revision.document, revision.full_result)
        formulas = derivative_formulas(display.budget, display.result)
        context = {
            **particulars,
            "language": LANGUAGE,
            "revision": revision,
            "approval": approval,
            "prepared_at": revision.submitted_at or revision.changed_at,
            "engine_version": (revision.simulation if revision.is_simulated else revision).engine_version,
            "display": display,
            "description": display.budget.description,
            "series": [(row, part) for row in display.rows for part in row.components if part.observations],
            "sensitivities": [
                (row, item.sensitivity is not None, formulas.get(row.symbol))
                for row, item in zip(display.rows, display.budget.inputs, strict=True)
            ],
            "law": law_of_propagation(bool(display.correlations)),
            "variance_terms": _variance_terms(display.result),
            "closing_sentence": _closing_sentence(display, particulars["laboratory"]),
        }
        return render_to_string("reports/report.html", context)


def _variance_terms(result: dict[str, Any]) -> list[str]:
    """The law of propagation with its numbers in it."""

    def factor(number: float) -> str:
        return f"({numbers.significant(number)})" if number < 0 else numbers.significant(number)

    inputs = result["inputs"]
    terms = [
        f"({numbers.significant(own['sensitivity'])} × {numbers.significant(own['u'])})²"
        for own in inputs.values()
        if own["u"]
    ]
    for pair in result["correlations"]:
        factors = [pair["r"], *(inputs[symbol]["contribution"] for symbol in pair["between"])]
        if all(factors):
            terms.append(" × ".join(["2", *map(factor, factors)]))
    return terms or ["0"]


def _closing_sentence(display: BudgetDisplay, laboratory: dict[str, Any]) -> str:
    """What RI 5.8.3 asks to be said beside a result."""
    if display.is_raised_to_cmc:
        return _("The calculated U is below the laboratory's CMC, so the CMC is stated as U (RI 03-07.13, 4.1).")
    if own := laboratory["closing_sentence"]:
        return str(own).replace("{k}", display.k).replace("{P}", display.probability)
    if not display.result["statement"]:
        return _("The calculation gives no uncertainty, so this result cannot be stated to a customer.")
    if display.interval:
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
