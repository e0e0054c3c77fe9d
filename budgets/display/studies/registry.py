"""The display of each kind of study, found by looking through `kinds/`."""

import pkgutil
from importlib import import_module
from typing import Any

from django_stubs_ext import StrOrPromise

from budgets.display.studies import kinds
from budgets.display.studies.kind import KindDisplay

_MODULES = [import_module(f"{kinds.__name__}.{module.name}") for module in pkgutil.iter_modules(kinds.__path__)]

# Each takes its own kind's keys and result, which one type for them all cannot say.
DISPLAYS: dict[str, KindDisplay[Any, Any]] = {
    module.DISPLAY.kind.name: module.DISPLAY for module in sorted(_MODULES, key=lambda module: module.DISPLAY.place)
}
_TABLES = {name: display.table for name, display in DISPLAYS.items() if display.table}
# Of the kinds that take a table.
TABLES = dict(sorted(_TABLES.items(), key=lambda item: item[1].place))
# For a key whose kind is not known. Where kinds label it differently, the first on the page of kinds holds.
KEY_LABELS = {name: key.label for display in reversed(DISPLAYS.values()) for name, key in display.keys.items()}


def choices_of(name: str) -> dict[str, StrOrPromise]:
    """The words for each value that a key of this name takes, in any kind."""
    keys = [display.keys[name] for display in DISPLAYS.values() if name in display.keys]
    return {value: words for key in keys for value, words in key.choices.items()}
