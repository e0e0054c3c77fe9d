"""Writing cells. A text is always written as text, and a formula with its value."""

import math

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_rowcol_to_cell

from reports.workbook.formulas import Term

_STYLES: dict[str, dict[str, str | int]] = {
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


def _five_digits(figure: float) -> str:
    """The number format that shows five digits of this figure. Empty for zero, and for what is no number."""
    if not figure or not math.isfinite(figure):
        return ""
    power = math.floor(math.log10(abs(figure)))
    return "0." + "0" * (4 - power) if -8 < power < 4 else "0.0000E+00"


class Styles:
    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._formats: dict[tuple[str, str], Format] = {}

    def get(self, name: str, rounded: float = 0) -> Format:
        """A figure that is `rounded` shows five digits, so that a column of uncertainties can be read."""
        digits = _five_digits(rounded)
        if (name, digits) not in self._formats:
            number_format = {"num_format": digits} if digits else {}
            self._formats[name, digits] = self._book.add_format({**_STYLES[name], **number_format})
        return self._formats[name, digits]


class Sheet:
    def __init__(self, book: Workbook, styles: Styles, name: str) -> None:
        self.name = name
        self._styles = styles
        self.cells = book.add_worksheet(name)
        self.cells.set_landscape()
        self.cells.set_paper(9)
        # The first column that nothing has used, for a sheet that is filled column by column.
        self.free_column = 0

    def text(self, row: int, column: int, text: str, style: str = "plain") -> None:
        self.cells.write_string(row, column, text[:32767], self._styles.get(style))

    def headings(self, row: int, texts: list[str], figures: list[str]) -> None:
        for column, text in enumerate(texts + figures):
            self.text(row, column, text, "heading" if column < len(texts) else "over figures")

    def typed(self, row: int, column: int, value: float, style: str = "typed") -> Term:
        """A number that the reader may change."""
        self.cells.write_number(row, column, value, self._styles.get(style))
        return Term(xl_rowcol_to_cell(row, column), value)

    def formula(self, row: int, column: int, term: Term, style: str = "plain", is_rounded: bool = False) -> Term:
        stored = term.value if math.isfinite(term.value) else "#NUM!"
        cell_format = self._styles.get(style, term.value if is_rounded else 0)
        self.cells.write_formula(row, column, f"={term.text}", cell_format, stored)
        return Term(xl_rowcol_to_cell(row, column), term.value)
