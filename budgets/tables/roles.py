"""Which of a layout's columns each column of a sheet is."""

import re
from itertools import pairwise

from budgets.engine.messages import Message
from budgets.engine.messages import Message as _
from budgets.tables import cells, headings
from budgets.tables.grid import AmbiguousError, Options, Question, column_name, refuse
from budgets.tables.layouts import Column, Layout
from budgets.tables.outline import Outline

IGNORED = "-"
_SAMPLE_ROWS = 200
# What a column of dates or of words is taken for, where its heading does not say.
_BY_TYPE = {"date": ("date", "group"), "text": ("label", "group")}


class UnsettledError(AmbiguousError):
    """The user has to say what the columns are. `roles` is as far as guessing went."""

    roles: list[str]


def roles_of(outline: Outline, layout: Layout, options: Options) -> list[str]:
    """For each column, a key of the layout, or IGNORED."""
    if answer := options.get("columns"):
        roles = [role.strip() or IGNORED for role in answer.split(",")]
        if unknown := set(roles) - {IGNORED, *(column.key for column in layout.columns)}:
            raise refuse(_("“{key}” is not a known key. Check its spelling.", key=min(unknown)[:40]), "columns")
        roles = (roles + [IGNORED] * outline.width)[: outline.width]
    else:
        roles = _guessed(outline, layout)
    for column in layout.columns:
        count = roles.count(column.key)
        if count > 1 and not column.repeats:
            raise _unsettled(
                _("Several columns could be “{name}”. Say which one is.", name=column.label), roles, layout
            )
        if column.required and not count:
            raise _unsettled(
                _("No column was found for “{name}”. Say which one it is.", name=column.label), roles, layout
            )
    return roles


def _unsettled(message: Message, roles: list[str], layout: Layout) -> UnsettledError:
    keys = ",".join(column.key for column in layout.columns if column.required)
    error = UnsettledError(message, "", Question("columns", {f"{IGNORED},{keys}": ""}))
    error.roles = roles
    return error


def _type_of(outline: Outline, place: int) -> str:
    sample = [outline.cell(row, place) for row in outline.data[:_SAMPLE_ROWS]]
    filled = [cell for cell in sample if cell != ""]
    if not filled:
        return "empty" if all(cell == "" for cell in outline.column(place)) else "number"
    if 2 * sum(map(cells.is_date, filled)) > len(filled):
        return "date"
    has_numbers = any(cells.loose_number(cell) is not None for cell in filled)
    return "number" if has_numbers and 2 * sum(map(cells.stands_for_a_result, filled)) >= len(filled) else "text"


def _counts_rows(outline: Outline, place: int) -> bool:
    numbers = [cells.loose_number(cell) for cell in outline.column(place)]
    return (
        len(numbers) > 1
        and numbers[0] in (0, 1)
        and numbers == [(numbers[0] or 0) + step for step in range(len(numbers))]
    )


def _by_heading(outline: Outline, place: int, layout: Layout, content: str) -> str | None:
    heading = outline.heading(place)
    if headings.means(heading, headings.ROW_NUMBER) and (place == 0 or _counts_rows(outline, place)):
        return IGNORED
    is_derived = headings.means(heading, headings.DERIVED)
    for column in layout.columns:
        # "Sample" may head the names of samples or their results.
        is_data = column.type == "text" and content == "number" and _has_fractions(outline, place)
        if (
            headings.means(heading, column.heading_pattern)
            and not is_data
            and (layout.holds_summaries or not is_derived)
        ):
            return column.key
    return IGNORED if is_derived else None


def _has_fractions(outline: Outline, place: int) -> bool:
    return any(not (cells.loose_number(cell) or 0.0).is_integer() for cell in outline.column(place)[:_SAMPLE_ROWS])


def _is_a_counter(outline: Outline, place: int) -> bool:
    """1, 2, 3, which may begin again."""
    numbers = [cells.loose_number(cell) for cell in outline.column(place)]
    return (
        len(numbers) > 2
        and numbers[:2] == [1, 2]
        and all(after in (1, (before or 0) + 1) for before, after in pairwise(numbers))
    )


def _ask_about(place: int, guesses: list[str | None], layout: Layout) -> UnsettledError:
    message = _("It is not clear what column {column} holds. Say what each column is.", column=column_name(place))
    return _unsettled(message, [role or IGNORED for role in guesses], layout)


def _guessed(outline: Outline, layout: Layout) -> list[str]:
    contents = [_type_of(outline, place) for place in range(outline.width)]
    guesses = [
        IGNORED if content == "empty" else _by_heading(outline, place, layout, content)
        for place, content in enumerate(contents)
    ]
    numeric = [place for place, content in enumerate(contents) if content == "number"]
    stray = [place for place in numeric if place >= len(outline.headings)]
    if outline.headings and stray:
        _check_stray(outline, layout, guesses, stray[0])
    _drop_counters(outline, layout, guesses, numeric)
    free = [place for place in numeric if guesses[place] is None]
    missing = [column for column in layout.numbers if column.key not in guesses]
    # Beside "Day 1" and "Day 2", a column that is headed "Wednesday" is not to be dropped.
    if free and not missing and not all(_is_settled(outline, guesses, column) for column in layout.numbers):
        raise _ask_about(free[0], guesses, layout)
    _place_numbers(guesses, free, missing, layout)
    for kind, keys in _BY_TYPE.items():
        wanted = next(
            (column.key for column in layout.columns if column.key not in guesses and column.key in keys), None
        )
        places = [place for place, content in enumerate(contents) if content == kind and guesses[place] is None]
        if wanted and places:
            guesses[places[0]] = wanted
    _check_meanings(outline, layout, guesses)
    return [role or IGNORED for role in guesses]


def _drop_counters(outline: Outline, layout: Layout, guesses: list[str | None], numeric: list[int]) -> None:
    """A column that counts rows or replicates is no data, whatever its heading, if the data can be elsewhere."""
    keys = [column.key for column in layout.numbers]
    for place in numeric:
        role = guesses[place]
        others = [other for other in numeric if other != place and guesses[other] in (None, *keys)]
        is_free = role is None and place == numeric[0] and _counts_rows(outline, place)
        is_loose = role in keys and role != "x" and not layout[role].is_surely(outline.heading(place))
        if len(others) >= len(keys) and (is_free or ((is_loose or role is None) and _is_a_counter(outline, place))):
            # In a calibration with no headings, 1, 2, 3 may as well be the standards.
            if keys == ["x", "y"] and not outline.headings:
                raise _ask_about(place, guesses, layout)
            guesses[place] = IGNORED


def _is_settled(outline: Outline, guesses: list[str | None], column: Column) -> bool:
    return (not column.repeats or column.key == "y") and column.is_surely(outline.heading(guesses.index(column.key)))


def _check_meanings(outline: Outline, layout: Layout, guesses: list[str | None]) -> None:
    for column in layout.numbers:
        places = [place for place, role in enumerate(guesses) if role == column.key]
        titles = [headings.split_unit(outline.heading(place)) for place in places]
        # A recovery has no unit, so a column with one holds what was found.
        if layout.holds_fractions and titles and "/" in titles[0][1]:
            raise _ask_about(places[0], guesses, layout)
        # Columns are pooled only where their headings differ by a number alone.
        stems = [re.sub(r"[\d\W_]+|\b[iv]+\b", "", name.lower()) for name, _unit in titles]
        odd = [place for place, stem in zip(places, stems, strict=True) if stem not in ("", stems[0])]
        if column.key == "y" and odd:
            raise _ask_about(odd[0], guesses, layout)
        if column.key == "y" and len(places) >= max(len(outline.data), 3):
            raise _ask_about(places[1], guesses, layout)


def _check_stray(outline: Outline, layout: Layout, guesses: list[str | None], place: int) -> None:
    """Numbers to the right of the last heading are most often the halves of numbers that a comma split."""
    is_under_a_merged_heading = all(cell != "" for cell in outline.column(place)) and any(
        _has_fractions(outline, other) for other in range(outline.width)
    )
    if not is_under_a_merged_heading:
        row = next(row for row in outline.data if outline.cell(row, place) != "")
        name = outline.name(row, place)
        raise refuse(
            _(
                "{cell} has no heading above it. If commas separate the columns, put decimal commas in quotes.",
                cell=name,
            ),
            name,
        )
    last = guesses[len(outline.headings) - 1]
    if last and last != IGNORED and not layout[last].repeats:
        guesses[len(outline.headings) - 1] = None


def _place_numbers(guesses: list[str | None], free: list[int], missing: list[Column], layout: Layout) -> None:
    """Columns with no known heading are taken in order, where their count leaves no doubt."""
    if not missing:
        return
    order = sorted(missing, key=lambda column: column.key != "x")
    if len(free) > len(order) and order[-1].repeats:
        order += [order[-1]] * (len(free) - len(order))
    if len(free) > len(order):
        message = _("Several columns could be “{name}”. Say which one is.", name=order[0].label)
        raise _unsettled(message, [role or IGNORED for role in guesses], layout)
    for place, column in zip(free, order, strict=False):
        guesses[place] = column.key
