"""From the posted form to a document, and from a fault's path back to its field."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from django.core.exceptions import BadRequest
from django.http import QueryDict
from django.utils.translation import gettext as _

from budgets.authoring.editor.fields import Field, OutOfRangeError
from budgets.authoring.editor.kinds import Given, Items, Kind, Quantity, UnfitError
from budgets.authoring.editor.layout import SECTIONS
from budgets.authoring.editor.unfinished import items_at, put, text_at, texts_at
from budgets.display.wording import current_wording
from budgets.engine import Problem
from budgets.engine.document.numbers import parse_number
from budgets.engine.errors import Problems, join_path
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.model.parser import CONSTANTS, check_symbols, look_of, parse_equation, parse_expression, symbols_in

# Word and PDF readers put these into pasted text, where nobody can see them.
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufeff\ufffe\uffff\u200b]")


@dataclass(frozen=True)
class Fault:
    # The name of a field, or empty where the fault has none.
    field: str
    message: str
    # Not typed yet, rather than typed wrongly.
    is_gap: bool = False


def list_name(group_name: str, items: Items) -> str:
    """Under this name, the form lists the groups that are in these items."""
    return join_path(group_name, items.key, "items")


class Posted:
    """A posted form of these kinds, read into a document."""

    def __init__(self, data: QueryDict, kinds: Iterable[Kind]) -> None:
        self.data = data
        self.document: JsonDict = {}
        # By path: the name of the field or the group, and what the form itself finds wrong.
        self.names: dict[str, str] = {}
        self.faults: dict[str, Fault] = {}
        # The groups that are shortcuts.
        self.shortcuts: set[str] = set()
        for kind in kinds:
            self._read(kind, "", "", self.document)

    def place(self, problems: list[Problem]) -> list[Fault]:
        """The form's own faults, and the engine's where they say something more."""
        faults = list(self.faults.values())
        incomplete = {path.rpartition(".")[0] for path in self.faults} - {""}
        for problem in problems:
            path, inner_key = self._nearest_named(problem.path)
            repeats = path in self.faults or (path in incomplete and "components" in path)
            if repeats or (not path and self.faults):
                continue
            name = self.names.get(path) or self._first_inside(problem.path)
            message = problem.message.render(current_wording())
            if path == "model" and inner_key and len(texts_at(self.document, "model")) > 1:
                message = _("Equation %(number)s: %(message)s") % {"number": int(inner_key) + 1, "message": message}
            faults.append(Fault(name, message, is_gap=name in self.data and not self.data[name]))
        return faults

    def _nearest_named(self, path: str) -> tuple[str, str]:
        """The longest beginning of a path that is a field or a group, and the key that follows it."""
        inner_key = ""
        while path and path not in self.names:
            path, _dot, inner_key = path.rpartition(".")
        return path, inner_key

    def _first_inside(self, section: str) -> str:
        return next((name for path, name in self.names.items() if path.startswith(f"{section}.")), "")

    def _read(self, kind: Kind, name: str, path: str, into: JsonDict) -> JsonDict:
        """`name` is the group's on the page, and `path` leads to `into` in the document."""
        for key, fixed in kind.fixed.items():
            put(into, key, fixed)
        for field in (*kind.fields, *kind.extras):
            value = self._read_field(field, join_path(name, field.key), join_path(path, field.key))
            if value is not None or field.required:
                put(into, field.key, value)
        for items in kind.lists:
            groups = self._groups(items, name)
            items_path = join_path(path, items.key)
            content: Json
            if items.keyed_by:
                content = self._read_mapping(groups, items_path, items.keyed_by)
            else:
                content = self._read_list(groups, items_path, into)
            if content:
                put(into, items.key, content)
        return into

    def _read_field(self, field: Field, name: str, path: str) -> Json:
        self.names[path] = name
        text = self._text(name)
        if not text:
            if field.required:
                self.faults[path] = Fault(name, _("Fill this in."), is_gap=True)
            return None
        try:
            return field.read(text)
        except ValueError as error:
            self.faults[path] = Fault(name, str(error))
            return error.kept if isinstance(error, OutOfRangeError) else text

    def _text(self, name: str) -> str:
        return _CONTROLS.sub("", " ".join(self.data.getlist(name))).replace("\r\n", "\n").strip()

    def _groups(self, items: Items, owner_name: str) -> Iterator[tuple[str, Kind]]:
        """The name and the kind of each group in a list, in the page's order."""
        for name in dict.fromkeys(self.data.getlist(list_name(owner_name, items))):
            kind = items.kinds.get(self.data.get(f"{name}.kind", ""))
            if not kind:
                raise BadRequest
            yield name, kind

    def _read_list(self, groups: Iterable[tuple[str, Kind]], path: str, owner: JsonDict) -> list[JsonDict]:
        listed: list[JsonDict] = []
        for name, kind in groups:
            item_path = join_path(path, len(listed))
            typed = self._read(kind, name, item_path, {})
            items = self._fill(kind, name, item_path, Given(typed), owner) if kind.fill else [typed]
            for item in items:
                self.names[join_path(path, len(listed))] = name
                listed.append(item)
        return listed

    def _read_mapping(self, groups: Iterable[tuple[str, Kind]], path: str, keyed_by: str) -> dict[str, JsonDict]:
        mapping: dict[str, JsonDict] = {}
        for name, kind in groups:
            key = self._text(f"{name}.{keyed_by}")
            # A repeated key is a fault, but its item is kept: under the key with a space added.
            is_repeated = key in mapping
            while key in mapping or key == "":
                key += " "
            item_path = join_path(path, key)
            item = self._read(kind, name, item_path, {})
            if is_repeated:
                self._fault(item_path, keyed_by, _("This quantity is already changed at this point."))
            item.pop(keyed_by, None)
            self.names[item_path] = name
            mapping[key] = item
        return mapping

    def _fault(self, path: str, key: str, message: str) -> None:
        self.faults[join_path(path, key)] = Fault(self.names[join_path(path, key)], message)

    def _fill(self, kind: Kind, name: str, path: str, given: Given, owner: JsonDict) -> list[JsonDict]:
        """A shortcut's components. An unfinished one leaves a component with no size, and its text as the source."""
        self.shortcuts.add(name)
        at_point = path.startswith("points")
        has_faults = any(join_path(path, field.key) in self.faults for field in kind.fields)
        if kind.fill and not has_faults:
            try:
                filling = kind.fill(given, self._quantity(owner, at_point))
            except UnfitError as error:
                self._fault(path, error.key, str(error))
            else:
                for key, value in filling.defaults.items():
                    if key == "value" or not at_point:
                        owner.setdefault(key, value)
                return filling.components
        texts = {field.label: self._text(join_path(name, field.key)) for field in kind.fields}
        source = "; ".join(f"{label}: {text}" for label, text in texts.items() if text)
        return [{"name": str(kind.label), "distribution": "rectangular", "half_width": None, "source": source}]

    def _quantity(self, owner: JsonDict, at_point: bool) -> Quantity:
        keys = owner
        if at_point:
            # What a point does not replace comes from the input itself.
            namesakes = (item for item in items_at(self.document, "inputs") if item["symbol"] == owner["symbol"])
            keys = next(namesakes, {}) | owner
        return Quantity(text_at(keys, "symbol"), text_at(keys, "unit"), parse_number(str(keys.get("value"))))


class PostedBudget(Posted):
    """The editor's form."""

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data, SECTIONS.values())

    @property
    def equations(self) -> list[str]:
        return texts_at(self.document, "model")

    @property
    def symbols(self) -> list[str]:
        """Those that the equations use and do not define: each needs a card."""
        sides = [line.partition("=") for line in self.equations]
        defined = {left.strip() for left, _equals, _right in sides} | set(CONSTANTS)
        used = dict.fromkeys(symbol for _left, _equals, right in sides for symbol in symbols_in(right))
        return [symbol for symbol in used if symbol not in defined and symbol not in self.twins]

    @cached_property
    def twins(self) -> dict[str, str]:
        """Each symbol in the equations that has no card of its own, and looks just like an earlier one."""
        inputs = items_at(self.document, "inputs")
        with_cards = [text_at(item, "symbol") for item in inputs if item["symbol"] and len(item) > 1]
        in_equations = [symbol for line in self.equations for symbol in symbols_in(line)]
        first_by_look: dict[str, str] = {}
        twins = {}
        for symbol in with_cards + in_equations:
            first = first_by_look.setdefault(look_of(symbol), symbol)
            if first != symbol and symbol not in with_cards:
                twins[symbol] = first
        return twins

    def equation_problems(self, known: list[Problem]) -> list[Problem]:
        """The engine reads equations only once every key is in order, but a typing slip should show at once."""
        problems = Problems()
        if known and not any(problem.path.startswith("model") for problem in known):
            for index, text in enumerate(self.equations):
                with problems.at("model", index):
                    parse_equation(text)
            for symbol, twin in self.twins.items():
                with problems.at("model"):
                    check_symbols(parse_expression(symbol), [twin])
        return problems.problems
