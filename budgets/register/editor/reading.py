"""From the posted form to a document, and from a fault's path back to its field."""

import re
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import BadRequest
from django.http import QueryDict
from django.utils.translation import gettext as _

from budgets.display.wording import current_wording
from budgets.engine import Problem
from budgets.engine.errors import Problems, join_path
from budgets.engine.model.parser import CONSTANTS, parse_equation, symbols_in
from budgets.register.editor.layout import SECTIONS, Kind

# Word and PDF readers put these into pasted text, where nobody can see them.
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufeff\ufffe\uffff\u200b]")


@dataclass(frozen=True)
class Fault:
    # The name of a field, or empty where the fault has none.
    field: str
    message: str
    # Not typed yet, rather than typed wrongly.
    is_gap: bool = False


class PostedBudget:
    def __init__(self, data: QueryDict) -> None:
        self.data = data
        self.document: dict[str, Any] = {}
        # By path: the name of the field or the group, and what the form itself finds wrong.
        self.names: dict[str, str] = {}
        self.faults: dict[str, Fault] = {}
        for kind in SECTIONS.values():
            self._read(kind, "", "", self.document)

    @property
    def symbols(self) -> list[str]:
        """Those that the equations use and do not define: each needs a card."""
        sides = [line.partition("=") for line in self.document["model"] or ()]
        defined = {left.strip() for left, _equals, _right in sides} | set(CONSTANTS)
        used = dict.fromkeys(symbol for _left, _equals, right in sides for symbol in symbols_in(right))
        return [symbol for symbol in used if symbol not in defined]

    def equation_problems(self, known: list[Problem]) -> list[Problem]:
        """The engine reads equations only once every key is in order, but a typing slip should show at once."""
        problems = Problems()
        if known and not any(problem.path.startswith("model") for problem in known):
            for index, text in enumerate(self.document["model"] or ()):
                with problems.at("model", index):
                    parse_equation(text)
        return problems.found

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
            name, message = self.names.get(path, ""), problem.message.render(current_wording())
            if path == "model" and inner and len(self.document["model"]) > 1:
                message = _("Equation %(number)s: %(message)s") % {"number": int(inner) + 1, "message": message}
            faults.append(Fault(name, message, is_gap=name in self.data and not self.data[name]))
        return faults

    def _read(self, kind: Kind, name: str, path: str, into: dict[str, Any]) -> dict[str, Any]:
        into.update(kind.fixed)
        for field in (*kind.fields, *kind.extras):
            own_name, own_path = join_path(name, field.key), join_path(path, field.key)
            self.names[own_path] = own_name
            value: Any = _CONTROLS.sub("", self.data.get(own_name, "")).replace("\r\n", "\n").strip() or None
            if value:
                try:
                    value = field.read(value)
                except ValueError as error:
                    self.faults[own_path] = Fault(own_name, str(error))
            elif field.required:
                self.faults[own_path] = Fault(own_name, _("Fill this in."), is_gap=True)
            if value is not None or field.required:
                _put(into, field.key, value)
        for key, kinds in kind.lists.items():
            items: list[dict[str, Any]] = []
            for inner in dict.fromkeys(self.data.getlist(join_path(name, key))):
                if not (inner_kind := kinds.get(self.data.get(f"{inner}.kind", ""))):
                    raise BadRequest
                inner_path = join_path(path, key, len(items))
                self.names[inner_path] = inner
                items.append(self._read(inner_kind, inner, inner_path, {}))
            if items:
                _put(into, key, items)
        return into


def _put(into: dict[str, Any], key: str, value: Any) -> None:
    *sections, last = key.split(".")
    for section in sections:
        into = into.setdefault(section, {})
    into[last] = value
