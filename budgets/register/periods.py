"""The periods of a QC series that a revision uses."""

import datetime

from budgets.register.models import Revision


class Periods:
    def __init__(self, revision: Revision, series_id: int) -> None:
        """The revision has a result, so its document is well formed."""
        document = revision.document
        points = document.get("points") or ()
        inputs = [*document["inputs"], *(item for point in points for item in (point.get("inputs") or {}).values())]
        links = [component.get("evidence") for item in inputs for component in item.get("components") or ()]
        self.ends = [
            (_day(link.get("since")) or datetime.date.min, _day(link.get("until")) or datetime.date.max)
            for link in links
            if link and (link["kind"], str(link.get("id"))) == ("qc", str(series_id))
        ]

    def __contains__(self, day: datetime.date) -> bool:
        return any(since <= day <= until for since, until in self.ends)


def _day(text: str | None) -> datetime.date | None:
    return datetime.date.fromisoformat(text) if text else None
