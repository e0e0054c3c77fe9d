"""Which QC and rounds bear on a revision."""

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property

from budgets.evidence.models import Series
from budgets.register.models import EvidenceLink, Revision, Status
from budgets.register.overlap import matrix_key


def _matrix_of(revision: Revision) -> str:
    return matrix_key(str((revision.document.get("scope") or {}).get("matrix") or ""))


class RelevantEvidence:
    """Says which evidence bears on these revisions. It makes at most three queries, each only when it is needed."""

    def __init__(self, revisions: Collection[Revision]) -> None:
        self._ids = [revision.pk for revision in revisions]

    @cached_property
    def procedures(self) -> dict[int, int]:
        return dict(Revision.objects.filter(pk__in=self._ids).values_list("pk", "budget__procedure"))

    @cached_property
    def links(self) -> set[tuple[int, int]]:
        """Each revision with each series that it takes data from."""
        links = EvidenceLink.objects.filter(revision__in=self._ids, series__isnull=False)
        return set(links.values_list("revision", "series"))

    @cached_property
    def _matrices_in_force(self) -> dict[int, set[str]]:
        in_force = Revision.objects.filter(status=Status.APPROVED, budget__procedure__in=self.procedures.values())
        matrices = defaultdict(set)
        for revision in in_force.select_related("budget").defer("result"):
            matrices[revision.budget.procedure_id].add(_matrix_of(revision))
        return matrices

    def covers(self, revision: Revision, matrix: str) -> bool:
        """As for a routine result: a budget that names no matrix takes those that no other budget in force names."""
        if not (key := matrix_key(matrix)):
            return True
        if named := _matrix_of(revision):
            return named == key
        return key not in self._matrices_in_force[self.procedures[revision.pk]]

    def includes(self, revision: Revision, series: Series) -> bool:
        if (revision.pk, series.pk) in self.links:
            return True
        return series.procedure_id == self.procedures[revision.pk] and self.covers(revision, series.matrix)
