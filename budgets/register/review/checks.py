"""The list of checks that a revision in force is put through."""

from collections.abc import Callable, Iterator

from django.conf import settings
from django.utils import translation

from budgets.register.models import Revision
from budgets.register.review.control import check_control
from budgets.register.review.engine_change import check_engine
from budgets.register.review.finding import Finding
from budgets.register.review.performance import check_rounds
from budgets.register.review.relevant_evidence import RelevantEvidence
from budgets.register.review.revision_checks import check_cmc, check_review_date
from budgets.register.review.scatter import check_scatter
from budgets.register.review.sources import check_sources

# A check only reads, and yields a finding for each cause that holds now. A flag closes when its finding is gone.
Check = Callable[[Revision, RelevantEvidence], Iterator[Finding]]

# In the order in which their flags are raised.
CHECKS: tuple[Check, ...] = (
    check_sources,
    check_scatter,
    check_control,
    check_rounds,
    check_review_date,
    check_engine,
    check_cmc,
)


def findings_of(revision: Revision) -> list[Finding]:
    relevant = RelevantEvidence([revision])
    # A finding's names are stored, so they must not depend on who happens to cause the review.
    with translation.override(settings.LANGUAGE_CODE):
        return [finding for check in CHECKS for finding in check(revision, relevant)]
