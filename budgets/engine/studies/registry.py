"""The kinds of study, found by looking through `kinds/`."""

import pkgutil
from importlib import import_module
from typing import Any

from budgets.engine.document.fields import RefusedError, not_a_choice
from budgets.engine.json_data import Json
from budgets.engine.studies import kinds
from budgets.engine.studies.kind import Kind
from budgets.engine.studies.result import StudyResult
from budgets.engine.studies.study import Study
from budgets.engine.warning_texts import add_texts

_MODULES = [import_module(f"{kinds.__name__}.{module.name}") for module in pkgutil.iter_modules(kinds.__path__)]

# Each kind's calculation takes its own class of keys, which one type for them all cannot say.
KINDS: dict[str, Kind[Any, StudyResult]] = {
    module.KIND.name: module.KIND for module in sorted(_MODULES, key=lambda module: module.KIND.place)
}
# By the name of each kind, its class of keys.
STUDIES: dict[str, type[Study]] = {name: kind.keys for name, kind in KINDS.items()}

for _kind in KINDS.values():
    add_texts(_kind.to_decide, _kind.notes)


def study_of(data: Json) -> Study:
    """For a study inside a component."""
    kind = data.get("kind") if isinstance(data, dict) else None
    if not isinstance(kind, str) or kind not in STUDIES:
        raise RefusedError(not_a_choice(kind, ", ".join(STUDIES)), "kind")
    return STUDIES[kind].model_validate(data)
