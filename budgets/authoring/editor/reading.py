"""From the posted form to a document, and from a fault's path back to its field."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.core.exceptions import BadRequest
from django.http import QueryDict
from django.utils.translation import gettext as _

from budgets.authoring.editor.fields import OutOfRangeError
from budgets.authoring.editor.kinds import Items, Kind, UnfitError
from budgets.authoring.editor.layout import SECTIONS
from budgets.display.wording import current_wording
from budgets.engine import Problem
from budgets.engine.errors import Problems, join_path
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
    def __init__(self, data: QueryDict, kinds: Iterable[Kind]) -> None:
        self.data = data
        self.document: dict[str, Any] = {}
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
            path, inner = problem.path, ""
            while path and path not in self.names:
                path, _dot, inner = path.rpartition(".")
            repeats = path in self.faults or (path in incomplete and "components" in path)
            if repeats or (not path and self.faults):
                continue
            name, message = (
                self.names.get(path) or self._first_inside(problem.path),
                problem.message.render(current_wording()),
            )
            if path == "model" and inner and len(self.document["model"]) > 1:
                message = _("Equation %(number)s: %(message)s") % {"number": int(inner) + 1, "message": message}
            faults.append(Fault(name, message, is_gap=name in self.data and not self.data[name]))
        return faults

    def _read(self, kind: Kind, name: str, path: str, into: dict[str, Any]) -> dict[str, Any]:
        for key, fixed in kind.fixed.items():
            _put(into, key, fixed)
        for field in (*kind.fields, *kind.extras):
            own_name, own_path = join_path(name, field.key), join_path(path, field.key)
            self.names[own_path] = own_name
            value: Any = self._text(own_name) or None
            if value:
                try:
                    value = field.read(value)
                except ValueError as error:
                    self.faults[own_path] = Fault(own_name, str(error))
                    value = error.kept if isinstance(error, OutOfRangeError) else value
            elif field.required:
                self.faults[own_path] = Fault(own_name, _("Fill this in."), is_gap=True)
            if value is not None or field.required:
                _put(into, field.key, value)
        for items in kind.lists:
            if found := self._read_items(items, name, path, into):
                _put(into, items.key, found)
        return into

    def _text(self, name: str) -> str:
        return _CONTROLS.sub("", " ".join(self.data.getlist(name))).replace("\r\n", "\n").strip()

    def _first_inside(self, section: str) -> str:
        return next((name for path, name in self.names.items() if path.startswith(f"{section}.")), "")

    def _read_items(self, items: Items, name: str, path: str, owner: dict[str, Any]) -> Any:
        found: dict[Any, dict[str, Any]] = {}
        for inner in dict.fromkeys(self.data.getlist(list_name(name, items))):
            if not (kind := items.kinds.get(self.data.get(f"{inner}.kind", ""))):
                raise BadRequest
            key: Any = self._text(f"{inner}.{items.keyed_by}") if items.keyed_by else len(found)
            # A repeated key is a fault, but its item is kept: under the key with a space added.
            is_repeated = key in found
            while key in found or key == "":
                key += " "
            inner_path = join_path(path, items.key, key)
            item = self._read(kind, inner, inner_path, {})
            if is_repeated:
                self._fault(inner_path, items.keyed_by, _("This quantity is already changed at this point."))
            item.pop(items.keyed_by, None)
            for made in self._fill(kind, inner, inner_path, item, owner) if kind.fill else [item]:
                key = key if items.keyed_by else len(found)
                self.names[join_path(path, items.key, key)], found[key] = inner, made
        return found if items.keyed_by else list(found.values())

    def _fault(self, path: str, key: str, message: str) -> None:
        self.faults[join_path(path, key)] = Fault(self.names[join_path(path, key)], message)

    def _fill(self, kind: Kind, name: str, path: str, given: dict[str, Any], owner: dict[str, Any]) -> list[Any]:
        """A shortcut's components. An unfinished one leaves a component with no size, and its text as the source."""
        self.shortcuts.add(name)
        # At a point, what is not replaced comes from the input itself.
        base = next((item for item in self.document.get("inputs", ()) if item["symbol"] == owner["symbol"]), None)
        at_point = path.startswith("points")
        try:
            if kind.fill and not any(join_path(path, field.key) in self.faults for field in kind.fields):
                filling = kind.fill(given, {**(base or {}), **owner} if at_point else owner)
                owner |= {
                    key: value
                    for key, value in filling.defaults.items()
                    if key not in owner and (key == "value" or not at_point)
                }
                return filling.components
        except UnfitError as error:
            self._fault(path, error.key, str(error))
        texts = {field.label: self._text(join_path(name, field.key)) for field in kind.fields}
        source = "; ".join(f"{label}: {text}" for label, text in texts.items() if text)
        return [{"name": str(kind.label), "distribution": "rectangular", "half_width": None, "source": source}]


class PostedBudget(Posted):
    def __init__(self, data: QueryDict) -> None:
        super().__init__(data, SECTIONS.values())

    @property
    def symbols(self) -> list[str]:
        """Those that the equations use and do not define: each needs a card."""
        sides = [line.partition("=") for line in self.document["model"] or ()]
        defined = {left.strip() for left, _equals, _right in sides} | set(CONSTANTS)
        used = dict.fromkeys(symbol for _left, _equals, right in sides for symbol in symbols_in(right))
        return [symbol for symbol in used if symbol not in defined and symbol not in self.twins]

    @cached_property
    def twins(self) -> dict[str, str]:
        """Each symbol in the equations that has no card of its own, and looks just like an earlier one."""
        filled = [item["symbol"] for item in self.document.get("inputs", ()) if item["symbol"] and len(item) > 1]
        first: dict[str, str] = {}
        every = [*filled, *(symbol for line in self.document["model"] or () for symbol in symbols_in(line))]
        pairs = ((symbol, first.setdefault(look_of(symbol), symbol)) for symbol in every)
        return {symbol: twin for symbol, twin in pairs if twin != symbol and symbol not in filled}

    def equation_problems(self, known: list[Problem]) -> list[Problem]:
        """The engine reads equations only once every key is in order, but a typing slip should show at once."""
        problems = Problems()
        if known and not any(problem.path.startswith("model") for problem in known):
            for index, text in enumerate(self.document["model"] or ()):
                with problems.at("model", index):
                    parse_equation(text)
            for symbol, twin in self.twins.items():
                with problems.at("model"):
                    check_symbols(parse_expression(symbol), [twin])
        return problems.found


def _put(into: dict[str, Any], key: str, value: Any) -> None:
    *sections, last = key.split(".")
    for section in sections:
        into = into.setdefault(section, {})
    into[last] = value
