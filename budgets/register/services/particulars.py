"""Gathering what a report says around the calculation."""

from budgets.access.models import Laboratory
from budgets.catalog.models import Procedure
from budgets.register.authorship import evidence_authors
from budgets.register.models import Revision
from budgets.register.models.particulars import LaboratoryParticulars, Particulars, ProcedureParticulars
from budgets.register.review.track_record import track_record_of


def particulars_of(revision: Revision) -> Particulars:
    """As they stand now. A decision stores them, so that a later change does not reach its report."""
    people = list(revision.authors.all())
    if revision.submitted_by:
        people.append(revision.submitted_by)
    return {
        "laboratory": _laboratory_particulars(Laboratory.current()),
        "procedure": _procedure_particulars(Procedure.objects.get(budgets=revision.budget_id)),
        "prepared_by": [str(person) for person in dict.fromkeys(people)],
        "evidence_by": evidence_authors(revision),
        "standing": track_record_of(revision),
    }


def _laboratory_particulars(laboratory: Laboratory) -> LaboratoryParticulars:
    return {
        "name": laboratory.name,
        "accreditation_number": laboratory.accreditation_number,
        "address": laboratory.address,
        "uncertainty_procedure": laboratory.uncertainty_procedure,
        "report_languages": laboratory.report_languages,
        "logo_id": laboratory.logo_id,
        "closing_sentence": laboratory.closing_sentence,
        "closing_sentence_kk": laboratory.closing_sentence_kk,
        "closing_sentence_en": laboratory.closing_sentence_en,
        "is_demo": laboratory.is_demo,
    }


def _procedure_particulars(procedure: Procedure) -> ProcedureParticulars:
    return {
        "code": procedure.code,
        "name": procedure.name,
        "standard": procedure.standard,
        "object": procedure.object,
        "range": procedure.range,
        "area": procedure.area,
        "empirical": procedure.empirical,
        "includes_sampling": procedure.includes_sampling,
        "review_months": procedure.review_months,
    }
