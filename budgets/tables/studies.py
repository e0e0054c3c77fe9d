"""Between a study's table and its document. A record keeps rows, so that each can be named and left out."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from budgets.engine.messages import Message as _
from budgets.tables import cells, headings, layouts
from budgets.tables.grid import AmbiguousError, Options, Question, column_name, refuse
from budgets.tables.layouts import Layout
from budgets.tables.reading import Row, Table

Keys = dict[str, Any]
ANALYSES = ("s1a1", "s1a2", "s2a1", "s2a2")
_ROUND_KEYS = ("label", "result", "assigned", "u_assigned", "s_R", "participants", "sigma_pt", "u_lab")


def _as_read(table: Table, _options: Options) -> list[Row]:
    return table.rows


@dataclass(frozen=True)
class StudyTable:
    layout: Layout
    # The document's keys that the table gives.
    keys: tuple[str, ...]
    to_keys: Callable[[list[Row]], Keys]
    from_keys: Callable[[Keys], list[Row]]
    rows_of: Callable[[Table, Options], list[Row]] = _as_read
    # The columns of the rows that are kept, where they are not the layout's.
    kept: tuple[tuple[str, StrOrPromise], ...] = ()

    def columns(self, rows: list[Row]) -> list[tuple[str, StrOrPromise]]:
        """Those that these rows use, with the reason for leaving one out last."""
        present = {key for row in rows for key in row}
        return [(key, label) for key, label in self.kept or self.layout.shown if key in present]


def _grouped(rows: Iterable[Row], key: str, take: Callable[[Row], Any]) -> list[list[Any]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.get(key)].append(take(row))
    return list(groups.values())


def _together(rows: list[Row], key: str) -> list[Row]:
    """In the document's order, so that an item has one number in both."""
    return [row for group in _grouped(rows, key, lambda row: row) for row in group]


def _filled_down(table: Table, key: str) -> list[Row]:
    """A merged cell names its group in the first row alone."""
    rows, last = [], None
    for index, row in enumerate(table.rows):
        if (last := row.get(key, last)) is None:
            name = table.name(index, key)
            raise refuse(_("{cell} is empty, where “{name}” is needed.", cell=name, name=gettext_lazy("Group")), name)
        rows.append({**row, key: last})
    return rows


def _melted(table: Table, rows: list[Row], key: str) -> list[Row]:
    for index, row in enumerate(rows):
        if all(value is None for value in row[key]):
            name = table.name(index, key)
            raise refuse(_("{cell} is empty, where “{name}” is needed.", cell=name, name=gettext_lazy("Result")), name)
    return [{**row, key: value} for row in rows for value in row[key] if value is not None]


def _groups(table: Table, options: Options, count: int | None = None) -> list[Row]:
    # In `Sample; Method A; Method B`, it is the columns that are compared.
    if table.places("group") and not (count == len(table.places("value")) and len(table.rows) > count):
        return _together(_melted(table, _filled_down(table, "group"), "value"), "group")
    places, outline = table.places("value"), table.outline
    titles = [headings.split_unit(outline.heading(place))[0] for place in places]
    way = options.get("groups") or _way_of_groups(table, titles, count)
    if way == "rows":
        return _melted(table, [{**row, "group": str(index + 1)} for index, row in enumerate(table.rows)], "value")
    if way == "first":
        named = [{"group": cells.shown(row["value"][0]), "value": row["value"][1:]} for row in table.rows]
        return _together(_melted(table, named, "value"), "group")
    names = titles if len(set(titles) - {""}) == len(titles) else [column_name(place) for place in places]
    return [
        {**row, "group": name, "value": row["value"][index]}
        for index, name in enumerate(names)
        for row in table.rows
        if row["value"][index] is not None
    ]


def _way_of_groups(table: Table, titles: list[str], count: int | None) -> str:
    first = [row["value"][0] for row in table.rows]
    may_name_groups = all(own is not None and own.is_integer() for own in first) and len(set(first)) <= len(first) / 2
    are_results = all(headings.means(title, rf"{headings.RESULT}|[xх]? ?\d+") for title in titles)
    if any(titles) and not are_results:
        return "columns"
    if count and not may_name_groups and (len(titles) == count) != (len(table.rows) == count):
        return "columns" if len(titles) == count else "rows"
    choices = {"columns": _("Each column is a group"), "rows": _("Each row is a group")}
    if may_name_groups:
        choices["first"] = _("The first column names the group")
    raise AmbiguousError(_("Are the groups of this table its columns or its rows?"), "", Question("groups", choices))


def _two_series(table: Table, options: Options) -> list[Row]:
    """The bias is the first less the second, so a reference goes last wherever it stood."""
    return sorted(_groups(table, options, 2), key=lambda row: headings.means(row["group"], headings.REFERENCE))


def _two_groups(rows: list[Row]) -> Keys:
    if len(groups := _grouped(rows, "group", lambda row: row["value"])) != 2:
        raise refuse(_("A comparison needs two series, and the table has {count}.", count=len(groups)))
    return {"a": {"values": groups[0]}, "b": {"values": groups[1]}}


def _rows_of_two(keys: Keys) -> list[Row]:
    series: Keys = {
        name: own if isinstance(own := keys.get(name), list) else (own or {}).get("values") for name in "ab"
    }
    return (
        [{"group": name, "value": value} for name, own in series.items() for value in own]
        if all(series.values())
        else []
    )


def _standards(table: Table, _options: Options) -> list[Row]:
    return _together(
        _melted(table, _filled_down(table, "series") if table.places("series") else table.rows, "y"), "series"
    )


def _lines(rows: list[Row]) -> Keys:
    lines = _grouped(rows, "series", lambda row: [row["x"], row["y"]])
    return {"calibrations": lines} if len(lines) > 1 else {"points": lines[0] if lines else []}


def _rows_of_lines(keys: Keys) -> list[Row]:
    several = enumerate(keys.get("calibrations") or (), 1)
    return [{"series": str(n), "x": x, "y": y} for n, own in several for x, y in own] or _pairs(
        "points", "x", "y"
    ).from_keys(keys)


def _targets(table: Table, _options: Options) -> list[Row]:
    width, places = len(table.places("value")), table.places("value")
    rows = _filled_down(table, "label") if table.places("label") else table.rows
    if width == len(ANALYSES):
        groups = [[index] for index in range(len(rows))]
    elif table.places("label"):
        groups = _grouped(
            ({**row, "index": index} for index, row in enumerate(rows)), "label", lambda row: row["index"]
        )
    else:
        raise refuse(_("Give four results in a row for each target, or a column that names the target."))
    # Headings such as S1A1, S2A1, S1A2, S2A2 say their own order.
    digits = ["".join(filter(str.isdigit, headings.split_unit(table.outline.heading(place))[0])) for place in places]
    order = sorted(range(width), key=digits.__getitem__) if sorted(digits) == ["11", "12", "21", "22"] else range(width)
    found = []
    for group in groups:
        samples = list(dict.fromkeys(rows[index].get("sample") for index in group))
        ordered = (
            sorted(group, key=lambda index: samples.index(rows[index].get("sample"))) if None not in samples else group
        )
        values = [rows[index]["value"][place] for index in ordered for place in order]
        is_balanced = (
            width > 1
            or len(samples) == 1
            or [rows[index].get("sample") for index in group].count(samples[0]) == 2
            or None in samples
        )
        if len(values) != len(ANALYSES) or None in values or not is_balanced:
            name = table.name(group[0], "value")
            raise refuse(_("The target at {cell} needs two samples, each with two results.", cell=name), name)
        first = rows[group[0]]
        label = first.get("label") or (first.get("sample") if width == len(ANALYSES) else None)
        texts = {"label": label, "left_out": first.get("left_out")}
        found.append({**{key: text for key, text in texts.items() if text}, **dict(zip(ANALYSES, values, strict=True))})
    return found


def _values(layout: Layout) -> StudyTable:
    return StudyTable(
        layout,
        ("values",),
        lambda rows: {"values": [row["value"] for row in rows]},
        lambda keys: [{"value": value} for value in keys.get("values") or ()],
    )


def _pairs(key: str, first: str, second: str, layout: Layout = layouts.PAIRS) -> StudyTable:
    return StudyTable(
        layout,
        (key,),
        lambda rows: {key: [[row[first], row[second]] for row in rows]},
        lambda keys: [{first: a, second: b} for a, b in keys.get(key) or ()],
    )


TABLES = {
    **dict.fromkeys(("replicates", "reference_material", "control", "variogram"), _values(layouts.VALUES)),
    "recovery": _values(layouts.RECOVERIES),
    "duplicates": _pairs("pairs", "first", "second"),
    "level": _pairs("points", "x", "u", layouts.LEVELS),
    "anova": StudyTable(
        layouts.GROUPS,
        ("groups",),
        lambda rows: {"groups": _grouped(rows, "group", lambda row: row["value"])},
        lambda keys: [
            {"group": str(n), "value": value} for n, group in enumerate(keys["groups"], 1) for value in group
        ],
        _groups,
    ),
    "comparison": StudyTable(layouts.GROUPS, ("a", "b"), _two_groups, _rows_of_two, _two_series),
    "calibration": StudyTable(layouts.LINE, ("points", "calibrations"), _lines, _rows_of_lines, _standards),
    "sampling": StudyTable(
        layouts.TARGETS,
        ("targets",),
        lambda rows: {
            "targets": [[[row[key] for key in half] for half in (ANALYSES[:2], ANALYSES[2:])] for row in rows]
        },
        lambda keys: [dict(zip(ANALYSES, [*first, *second], strict=True)) for first, second in keys["targets"]],
        _targets,
        (
            ("label", gettext_lazy("Target")),
            *((key, key.upper()) for key in ANALYSES),
            ("left_out", layouts.LEFT_OUT.label),
        ),
    ),
    "proficiency": StudyTable(
        layouts.ROUNDS,
        ("rounds",),
        lambda rows: {"rounds": [{key: row[key] for key in _ROUND_KEYS if key in row} for row in rows]},
        lambda keys: [{key: value for key, value in own.items() if value not in (None, "")} for own in keys["rounds"]],
    ),
}


def kept_rows(rows: list[Row]) -> list[Row]:
    return [row for row in rows if not row.get("left_out")]
