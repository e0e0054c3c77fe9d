"""Series that are out of control, with no corrective action."""

from collections.abc import Collection, Iterator

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery

from budgets.evidence.models import Result, Series, SignalNote
from budgets.register.models import Cause, EvidenceLink, Revision
from budgets.register.models.flags import FlagParams
from budgets.register.review.finding import Finding, day
from budgets.register.review.relevant_evidence import RelevantEvidence

# So many results in a row that are not out of control bring a series back.
RESULTS_TO_RECOVER = 2
_OUT = Result.State.OUT_OF_CONTROL


def _after(date: OuterRef, pk: OuterRef) -> Q:
    return Q(date__gt=date) | Q(date=date, pk__gt=pk)


def _unanswered(results: QuerySet[Result]) -> QuerySet[Result]:
    """An action answers its own result, those before it, and the rest of its run of signals that was there by then."""
    between = Result.objects.filter(
        _after(OuterRef("result__date"), OuterRef("result")),
        ~_after(OuterRef(OuterRef("date")), OuterRef(OuterRef("pk"))),
        series=OuterRef(OuterRef("series")),
        retired_at=None,
    )
    actions = SignalNote.objects.exclude(action="").filter(
        ~Exists(between.exclude(state=_OUT)), result__series=OuterRef("series"), at__gte=OuterRef("created_at")
    )
    out = results.filter(~Exists(actions), state=_OUT, retired_at=None, series__retired_at=None)
    return out.select_related("series__instrument")


def _latest_unanswered(revisions: Collection[Revision]) -> list[Result]:
    """Of the series that are out of control now, in these revisions' procedures or linked by them."""
    ids = [revision.pk for revision in revisions]
    near = Series.objects.filter(
        Q(procedure__in=Revision.objects.filter(pk__in=ids).values("budget__procedure"))
        | Q(pk__in=EvidenceLink.objects.filter(revision__in=ids, series__isnull=False).values("series"))
    )
    newest_first = Result.objects.filter(series=OuterRef("pk"), retired_at=None).order_by("-date", "-pk").values("pk")
    places = [Subquery(newest_first[place : place + 1]) for place in range(RESULTS_TO_RECOVER)]
    latest = [pk for row in near.values_list(*places) for pk in row if pk]
    # Every statement asks this, and the query for actions takes longer to build than the rest of the call.
    if not latest:
        return []
    out = Result.objects.filter(pk__in=latest, state=_OUT)
    if not out.exists():
        return []
    return list({result.series_id: result for result in _unanswered(out)}.values())


def out_of_control(revisions: Collection[Revision]) -> dict[int, list[str]]:
    """By a revision's id, the names of such series that bear on it now. It makes one to six queries."""
    results = _latest_unanswered(revisions)
    relevant = RelevantEvidence(revisions)
    names = {
        revision.pk: [str(result.series) for result in results if relevant.includes(revision, result.series)]
        for revision in revisions
    }
    return {pk: series_names for pk, series_names in names.items() if series_names}


def check_control(revision: Revision, relevant: RelevantEvidence) -> Iterator[Finding]:
    """A flag that is open waits for the action, even when the series has come back by itself."""
    flags = list(revision.flags.filter(cause=Cause.QC_OUT_OF_CONTROL, is_overtaken=False).select_related("acceptance"))
    waiting = [int(flag.key.partition(":")[2]) for flag in flags if not hasattr(flag, "acceptance")]
    results = [*_latest_unanswered([revision]), *_unanswered(Result.objects.filter(pk__in=waiting))]
    for result in {result.series_id: result for result in results}.values():
        prefix = f"qc-{result.series_id}:"
        accepted = [flag.acceptance.at for flag in flags if flag.key.startswith(prefix) and hasattr(flag, "acceptance")]
        if relevant.includes(revision, result.series) and all(at < result.created_at for at in accepted):
            params: FlagParams = {"name": str(result.series), "date": day(result.date)}
            yield Finding(Cause.QC_OUT_OF_CONTROL, f"{prefix}{result.pk}", result.get_absolute_url(), params)
