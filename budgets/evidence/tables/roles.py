"""Which of a layout's columns each column of a sheet is."""

from budgets.engine.messages import Message
from budgets.engine.messages import Message as _
from budgets.evidence.tables import cells, headings
from budgets.evidence.tables.grid import AmbiguousError, Options, Question, column_name, refuse
from budgets.evidence.tables.layouts import Column, Layout
from budgets.evidence.tables.outline import Outline

IGNORED = "-"
_SAMPLE_ROWS = 200
# What a column of dates or of words is taken for, where its heading does not say.
_BY_TYPE = {"date": ("date", "group"), "text": ("label", "group")}


class UnsettledError(AmbiguousError):
    """The user has to say what the columns are. `roles` is as far as guessing went."""

    roles: list[str]


def roles_of(outline: Outline, layout: Layout, options: Options) -> list[str]:
    """For each column, a key of the layout, or IGNORED."""
    if asked := options.get("columns"):
        roles = [role.strip() or IGNORED for role in asked.split(",")]
        if unknown := set(roles) - {IGNORED, *(column.key for column in layout.columns)}:
            raise refuse(_("“{key}” is not a known key. Check its spelling.", key=min(unknown)[:40]), "columns")
        roles = (roles + [IGNORED] * outline.width)[: outline.width]
    else:
        roles = _guessed(outline, layout)
    for column in layout.columns:
        if (count := roles.count(column.key)) > 1 and not column.repeats:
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
    filled = [cell for row in outline.data[:_SAMPLE_ROWS] if (cell := outline.cell(row, place)) != ""]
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


def _by_heading(outline: Outline, place: int, layout: Layout, held: str) -> str | None:
    heading = outline.heading(place)
    if headings.means(heading, headings.ROW_NUMBER) and (place == 0 or _counts_rows(outline, place)):
        return IGNORED
    is_derived = headings.means(heading, headings.DERIVED)
    for column in layout.columns:
        # "Sample" may head the names of samples or their results.
        is_data = column.type == "text" and held == "number" and _has_fractions(outline, place)
        if headings.means(heading, column.names) and not is_data and (layout.holds_summaries or not is_derived):
            return column.key
    return IGNORED if is_derived else None


def _has_fractions(outline: Outline, place: int) -> bool:
    return any(not (cells.loose_number(cell) or 0.0).is_integer() for cell in outline.column(place)[:_SAMPLE_ROWS])


def _guessed(outline: Outline, layout: Layout) -> list[str]:
    held = [_type_of(outline, place) for place in range(outline.width)]
    named = [IGNORED if own == "empty" else _by_heading(outline, place, layout, own) for place, own in enumerate(held)]
    if outline.headings and (
        stray := [place for place, own in enumerate(held) if own == "number" and place >= len(outline.headings)]
    ):
        _check_stray(outline, layout, named, stray[0])
    free = [place for place, role in enumerate(named) if role is None and held[place] == "number"]
    missing = [column for column in layout.numbers if column.key not in named]
    repeating = next((column for column in layout.numbers if column.repeats), None)
    if (
        free
        and len(free) > len(missing)
        and all(own != "number" for own in held[: free[0]])
        and _counts_rows(outline, free[0])
    ):
        # In a calibration with no headings, 1, 2, 3 may as well be the standards.
        if len(missing) > 1 and repeating and not outline.headings and len(free) > 2:
            message = _(
                "Column {column} could number the rows or could hold data. Say what each column is.",
                column=column_name(free[0]),
            )
            raise _unsettled(message, [role or IGNORED for role in named], layout)
        named[free.pop(0)] = IGNORED
    _place_numbers(named, free, missing, repeating, layout)
    for kind in ("date", "text"):
        wanted = next((own for own in layout.columns if own.key not in named and own.key in _BY_TYPE[kind]), None)
        if (
            wanted
            and (place := next((place for place, own in enumerate(held) if own == kind and named[place] is None), None))
            is not None
        ):
            named[place] = wanted.key
    return [role or IGNORED for role in named]


def _check_stray(outline: Outline, layout: Layout, named: list[str | None], place: int) -> None:
    """Numbers to the right of the last heading are most often the halves of numbers that a comma split."""
    is_under_a_merged_heading = all(cell != "" for cell in outline.column(place)) and any(
        _has_fractions(outline, own) for own in range(outline.width)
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
    if (last := named[len(outline.headings) - 1]) and last != IGNORED and not layout[last].repeats:
        named[len(outline.headings) - 1] = None


def _place_numbers(
    named: list[str | None], free: list[int], missing: list[Column], repeating: Column | None, layout: Layout
) -> None:
    """Columns with no known heading are taken in order, where their count leaves no doubt."""
    if not missing:
        # Beside "Day 1" and "Day 2", a column that is headed "Wednesday" is not to be dropped.
        if repeating and free:
            message = _(
                "Column {column} holds numbers, and its heading is not known. Say what it is.",
                column=column_name(free[0]),
            )
            raise _unsettled(message, [role or IGNORED for role in named], layout)
        return
    order = sorted(missing, key=lambda column: column.key != "x")
    if len(free) > len(order) and order[-1].repeats:
        order += [order[-1]] * (len(free) - len(order))
    if len(free) > len(order):
        message = _("Several columns could be “{name}”. Say which one is.", name=order[0].label)
        raise _unsettled(message, [role or IGNORED for role in named], layout)
    for place, column in zip(free, order, strict=False):
        named[place] = column.key
