"""Observations and a line's points, as they are typed or pasted from a spreadsheet."""

import re

from django.utils.translation import gettext as _

from budgets.engine.document.numbers import parse_number


def split_readings(text: str) -> list[str]:
    """One text for each reading. Raises ValueError where the readings could be told apart in two ways."""
    rows = [[cell.strip() for cell in re.split("[\t;]", line) if cell.strip()] for line in text.splitlines()]
    rows = [[reading for cell in row for reading in _split_cell(cell)] for row in rows if row]
    # A second column is most often row numbers or another quantity, which would pass for readings.
    if len(rows) > 1 and max(map(len, rows)) > 1:
        raise ValueError(_("Paste one column or one row of readings, without row numbers or a heading."))
    return [reading for row in rows for reading in row]


def _split_cell(cell: str) -> list[str]:
    pieces = [piece for piece in re.split(",? +", cell) if piece]
    are_numbers = len(pieces) > 1 and all(parse_number(piece) is not None for piece in pieces)
    if parse_number(cell) is None:
        return pieces if are_numbers else [cell]
    if are_numbers and not any(re.match("0[0-9]", piece) for piece in pieces[1:]):
        message = _(
            "“%(text)s” could be one number or several. Remove the spaces, or put each reading on its own line."
        )
        raise ValueError(message % {"text": cell[:40]})
    return [cell]


def split_points(text: str) -> list[list[str]]:
    """A level and a signal from each line. Raises ValueError where a line holds anything else."""
    points = []
    for line in filter(None, map(str.strip, text.splitlines())):
        has_columns = "\t" in line or ";" in line or parse_number(line) is not None
        cells = [cell.strip() for cell in re.split("[\t;]" if has_columns else ",? +", line)]
        if len(cells) != 2 or any(parse_number(cell) is None for cell in cells):
            message = _(
                "“%(text)s” is not two numbers. On each line give a standard's level and its signal: 0.5; 0.102"
            )
            raise ValueError(message % {"text": line[:40]})
        points.append(cells)
    return points
