"""The part of a page that takes a table: its paste or file, the questions about it, and its preview."""

import datetime
import hashlib
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from budgets.access.permissions import SignedInRequest
from budgets.display import numbers
from budgets.display.wording import current_wording
from budgets.engine import DocumentError
from budgets.engine.messages import Message
from budgets.evidence.models import Upload
from budgets.tables import cells, grid, reading
from budgets.tables.grid import AmbiguousError, Options
from budgets.tables.layouts import Layout
from budgets.tables.outline import Outline, outline_of
from budgets.tables.reading import Table
from budgets.tables.roles import IGNORED, UnsettledError, roles_of
from budgets.tables.rows import Repeats, Row, text_in

_PREVIEW_ROWS = 8
_PREVIEW_COLUMNS = 60
_MOST_SKIPPED = 12
# An answer to one of these gives other columns.
_SHAPING = ("sheet", "delimiter", "header", "numbering")


class OpenQuestion(NamedTuple):
    """What the importer asks, with the words of each answer."""

    option: str
    choices: dict[str, str]


class PreviewColumn(NamedTuple):
    name: str
    heading: str
    role: str
    is_shown: bool


def _digest(*parts: bytes | str | None) -> str:
    return hashlib.sha256(
        b"|".join(part if isinstance(part, bytes) else str(part).encode() for part in parts)
    ).hexdigest()


class TableInput:
    def __init__(
        self,
        request: SignedInRequest,
        layout: Layout,
        rows_of: Callable[[Table, Options], list[Row]] | None = None,
        initial: str = "",
    ) -> None:
        data = request.POST
        self.layout = layout
        self.text = data.get("table", initial).replace("\r\n", "\n")
        self.upload = self._upload(request)
        self.content = bytes(self.upload.content) if self.upload else self.text.encode(errors="replace")
        self.is_unchanged = not self.upload and self.text.strip() == initial.strip()
        self.digest = _digest(self.content)
        # Answers hold only for the table that they were given about.
        is_same = data.get("digest") == self.digest
        answers = {name: data.get(f"read.{name}", "") for name in reading.OPTIONS}
        self.options = {name: answer for name, answer in answers.items() if answer and is_same}
        self.shape = _digest(self.digest, *map(self.options.get, _SHAPING))
        self.was_previewed = data.get("shape") == self.shape
        roles = ",".join(data.getlist("role")) if self.was_previewed else ""
        self.outline: Outline | None = None
        self.table: Table | None = None
        self.rows: list[Row] = []
        self.roles: list[str] = []
        self.faults: list[str] = []
        self.question: OpenQuestion | None = None
        if data and self.content.strip() and not self.is_unchanged:
            self._read({**self.options, "columns": roles}, rows_of)
        elif data and data.get("upload") and not self.upload and "forget" not in data:
            self.faults = [_("The uploaded file is no longer kept. Choose it again.")]

    @staticmethod
    def _upload(request: SignedInRequest) -> Upload | None:
        if file := request.FILES.get("file"):
            Upload.objects.filter(at__lt=timezone.now() - datetime.timedelta(days=1)).delete()
            upload = Upload(name=file.name or "", content=file.read(grid.FILE_BYTES + 1), by=request.user)
            if len(upload.content) <= grid.FILE_BYTES:
                upload.save()
            return upload
        with suppress(ValueError):
            kept = Upload.objects.filter(pk=uuid.UUID(request.POST.get("upload", "")), by=request.user)
            return None if "forget" in request.POST else kept.first()
        return None

    def _read(self, options: Options, rows_of: Callable[[Table, Options], list[Row]] | None) -> None:
        wording = current_wording()
        try:
            self.outline = outline_of(reading.sheet_of(self.content, self.layout, options), self.layout, options)
            self.roles = [IGNORED] * self.outline.width
            self.roles = roles_of(self.outline, self.layout, options)
            self.table = reading.read_rows(Table(self.outline, self.roles), self.layout, options)
            self.rows = rows_of(self.table, options) if rows_of else self.table.rows
        except DocumentError as error:
            self.faults = [problem.message.render(wording) for problem in error.problems]
            if isinstance(error, UnsettledError):
                self.roles = error.roles
            elif isinstance(error, AmbiguousError):
                choices = {
                    key: words.render(wording) if isinstance(words, Message) else words
                    for key, words in error.question.choices.items()
                }
                self.question = OpenQuestion(error.question.option, choices)

    @property
    def is_ready(self) -> bool:
        """Nothing is stored from a table that its user has not seen as we read it."""
        return not self.faults and (self.is_unchanged or self.was_previewed or not self.content.strip())

    @property
    def unit(self) -> str:
        return self.table.unit[:60] if self.table else ""

    @property
    def answers(self) -> dict[str, str]:
        return {name: answer for name, answer in self.options.items() if name != "header"}

    @property
    def choices(self) -> list[tuple[str, StrOrPromise]]:
        return [(IGNORED, _("not used")), *self.layout.labels]

    @property
    def columns(self) -> list[PreviewColumn]:
        outline = self.outline
        if not outline:
            return []
        return [
            PreviewColumn(
                grid.column_name(place), cells.as_text(outline.heading(place)), role, place < _PREVIEW_COLUMNS
            )
            for place, role in enumerate(self.roles)
        ]

    @property
    def preview(self) -> list[tuple[int, list[tuple[str, bool]]]]:
        """The first rows and the last, as they were understood where they could be."""
        outline = self.outline
        if not outline:
            return []
        indices = dict.fromkeys([*range(min(_PREVIEW_ROWS, len(outline.data))), *range(len(outline.data))[-4:]])
        places = range(min(len(self.roles), _PREVIEW_COLUMNS))
        return [
            (
                outline.data[index] + 1,
                [(self._cell(outline, index, place), self.roles[place] != IGNORED) for place in places],
            )
            for index in indices
        ]

    def _cell(self, outline: Outline, index: int, place: int) -> str:
        role = self.roles[place]
        if not self.table or role == IGNORED:
            return cells.as_text(outline.cell(outline.data[index], place))[:60]
        row = self.table.rows[index]
        value = row.get(role)
        text = cell_text(role, value[self.table.places(role).index(place)] if isinstance(value, list) else value)
        return text_in(row, "bound") + text if role == "value" else text

    @property
    def skipped(self) -> list[tuple[int, str]]:
        outline = self.outline
        if not outline or outline.turned_from is not None:
            return []
        return [
            (row + 1, "; ".join(cells.as_text(cell) for cell in outline.grid[row] if cell != "")[:100])
            for row in outline.skipped[:_MOST_SKIPPED]
        ]


def cell_text(key: str, value: str | float | Repeats | None) -> str:
    if isinstance(value, list):
        raise TypeError(f"{key} has several values for one cell")
    if value is None:
        return ""
    if not isinstance(value, str):
        return numbers.exact(value)
    if key == "date":
        return f"{datetime.date.fromisoformat(value):%d.%m.%Y}"
    return value
