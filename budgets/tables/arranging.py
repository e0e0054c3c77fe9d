"""Ways of arranging the rows that were read: into groups, and to one value a row."""

from collections import defaultdict
from collections.abc import Iterable

from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from budgets.engine import DocumentError
from budgets.engine.messages import Message as _
from budgets.tables import cells, headings
from budgets.tables.grid import AmbiguousError, Options, Question, column_name, refuse
from budgets.tables.reading import Table
from budgets.tables.rows import Row, repeats_in, text_in


def kept_rows(rows: list[Row]) -> list[Row]:
    return [row for row in rows if not row.get("left_out")]


def grouped(rows: Iterable[Row], key: str) -> list[list[Row]]:
    """By their text under `key`, in the order in which the groups first appear."""
    groups = defaultdict(list)
    for row in rows:
        groups[text_in(row, key)].append(row)
    return list(groups.values())


def together(rows: list[Row], key: str) -> list[Row]:
    """Group after group, as a document has them, so that an item has one number in both."""
    return [row for group in grouped(rows, key) for row in group]


def filled_down(table: Table, key: str) -> list[Row]:
    """A merged cell names its group in the first row alone."""
    rows = []
    last = None
    for index, row in enumerate(table.rows):
        last = row.get(key, last)
        if last is None:
            raise _empty_cell(table.name(index, key), gettext_lazy("Group"))
        rows.append({**row, key: last})
    return rows


def melted(table: Table, rows: list[Row], key: str) -> list[Row]:
    """A row for each value of a column that repeats."""
    for index, row in enumerate(rows):
        if all(value is None for value in repeats_in(row, key)):
            raise _empty_cell(table.name(index, key), gettext_lazy("Result"))
    return [{**row, key: value} for row in rows for value in repeats_in(row, key) if value is not None]


def _empty_cell(cell: str, needed: StrOrPromise) -> DocumentError:
    return refuse(_("{cell} is empty, where “{name}” is needed.", cell=cell, name=needed), cell)


def in_groups(table: Table, options: Options, count: int | None = None) -> list[Row]:
    """A table of the layout GROUPS, as a row for each value with its `group`. `count` is how many are expected."""
    places = table.places("value")
    # In `Sample; Method A; Method B`, it is the columns that are compared.
    compares_columns = count == len(places) and len(table.rows) > len(places)
    if table.places("group") and not compares_columns:
        return together(melted(table, filled_down(table, "group"), "value"), "group")
    titles = [headings.split_unit(table.outline.heading(place))[0] for place in places]
    way = options.get("groups") or _way_of_groups(table, titles, count)
    if way == "rows":
        return melted(table, [{**row, "group": str(number)} for number, row in enumerate(table.rows, 1)], "value")
    if way == "first":
        named: list[Row] = []
        for row in table.rows:
            name, *values = repeats_in(row, "value")
            named.append({"group": str(name) if name is None else cells.as_text(name), "value": values})
        return together(melted(table, named, "value"), "group")
    names = titles if len(set(titles) - {""}) == len(titles) else [column_name(place) for place in places]
    rows = []
    for index, title in enumerate(names):
        for row in table.rows:
            value = repeats_in(row, "value")[index]
            if value is not None:
                rows.append({**row, "group": title, "value": value})
    return rows


def _way_of_groups(table: Table, titles: list[str], count: int | None) -> str:
    first = [repeats_in(row, "value")[0] for row in table.rows]
    are_whole = all(number is not None and number.is_integer() for number in first)
    may_name_groups = are_whole and len(set(first)) <= len(first) / 2
    are_results = all(headings.means(title, rf"{headings.RESULT}|[xх]? ?\d+") for title in titles)
    if any(titles) and not are_results:
        return "columns"
    if count and not may_name_groups and (len(titles) == count) != (len(table.rows) == count):
        return "columns" if len(titles) == count else "rows"
    choices = {"columns": _("Each column is a group"), "rows": _("Each row is a group")}
    if may_name_groups:
        choices["first"] = _("The first column names the group")
    raise AmbiguousError(_("Are the groups of this table its columns or its rows?"), "", Question("groups", choices))
