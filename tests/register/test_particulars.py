from budgets.access.models import Laboratory
from budgets.catalog.models import PROCEDURE_FIELDS


def test_a_decision_keeps_every_field_of_the_laboratory_and_the_procedure(budget_in):
    particulars = budget_in("approved").in_force.decision.particulars
    laboratory_fields = [field.attname for field in Laboratory._meta.fields if not field.primary_key]
    assert list(particulars["laboratory"]) == laboratory_fields
    assert list(particulars["procedure"]) == list(PROCEDURE_FIELDS)
