"""Writing cells. A text is always written as text, and a formula with its value."""

import math
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from reports.workbook.formulas import Term

_STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 13, "font_color": "#22405f"},
    "bold": {"bold": True},
    "note": {"font_color": "#555555"},
    "heading": {"bold": True, "bottom": 1, "bg_color": "#edf1f5", "text_wrap": True, "valign": "top"},
    "over figures": {
        "bold": True,
        "bottom": 1,
        "bg_color": "#edf1f5",
        "text_wrap": True,
        "valign": "top",
        "align": "right",
    },
    "typed": {"font_color": "#0000cc", "bg_color": "#fff9e0"},
    "stepped": {"bold": True, "bg_color": "#edf1f5"},
    "per cent": {"num_format": "0.0"},
    "result": {"bold": True, "top": 1, "bottom": 1},
}


def styles_of(book: Any) -> dict[str, Any]:
    return {name: book.add_format(own) for name, own in _STYLES.items()}


class Sheet:
    def __init__(self, book: Any, styles: dict[str, Any], name: str) -> None:
        self.cells, self._styles, self.name = book.add_worksheet(name), styles, name
        self.cells.set_landscape()
        self.cells.set_paper(9)
        # The first column that nothing has used, for a sheet that is filled column by column.
        self.free_column = 0

    def text(self, row: int, column: int, text: str, style: str = "plain") -> None:
        self.cells.write_string(row, column, text[:32767], self._styles[style])

    def headings(self, row: int, texts: list[str], figures: list[str]) -> None:
        for column, text in enumerate(texts + figures):
            self.text(row, column, text, "heading" if column < len(texts) else "over figures")

    def typed(self, row: int, column: int, value: float, style: str = "typed") -> Term:
        """A number that the reader may change."""
        self.cells.write_number(row, column, value, self._styles[style])
        return Term(xl_rowcol_to_cell(row, column), value)

    def formula(self, row: int, column: int, term: Term, style: str = "plain") -> Term:
        shown = term.value if math.isfinite(term.value) else "#NUM!"
        self.cells.write_formula(row, column, f"={term.text}", self._styles[style], shown)
        return Term(xl_rowcol_to_cell(row, column), term.value)
