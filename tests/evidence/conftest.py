import pytest

from budgets.evidence.models import Study
from budgets.evidence.services import studies


@pytest.fixture
def stored(people, procedure):
    """A study's document, as a record."""

    def add(document, **fields):
        fields = {"procedure": procedure, "conditions": "intermediate", **studies.fields_of(document), **fields}
        return studies.add_study(Study, fields, actor=people["analyst"])

    return add
