"""A CMC as text, which is also how it is typed in."""

from collections.abc import Mapping
from decimal import Decimal

from django.utils.translation import gettext as _

from budgets.display import numbers
from budgets.display.formulas import as_typed
from budgets.engine.document.evidence import Capability, CertifiedUncertainty
from budgets.engine.json_data import Json
from budgets.engine.results.capability import CapabilityResult

_MOST_SHOWN = 12

# As a procedure keeps it: the keys of a `Capability`, without those that have their defaults.
StoredCmc = Mapping[str, Json]


def _as_capability(cmc: Capability | StoredCmc | CapabilityResult) -> Capability:
    """Without validation: what is only shown must not be refused."""
    if isinstance(cmc, Capability):
        return cmc
    capability = Capability.model_construct(**cmc)
    if "entries" not in cmc or not isinstance(cmc["entries"], list):
        return capability
    entries = [CertifiedUncertainty.model_construct(**entry) for entry in cmc["entries"]]
    return capability.model_copy(update={"entries": entries})


def lines_of(cmc: StoredCmc | None) -> list[str]:
    """For the field in which it is edited."""
    if not cmc:
        return []
    capability = _as_capability(cmc)
    if (size := capability.expanded) is not None:
        return [size if isinstance(size, str) else numbers.as_typed(float(size))]
    return [_entry_as_typed(entry) for entry in capability.entries or ()]


def _entry_as_typed(entry: CertifiedUncertainty) -> str:
    if entry.relative:
        size = numbers.as_typed(float(Decimal(repr(entry.expanded)).scaleb(2))) + " %"
    else:
        size = numbers.as_typed(float(entry.expanded))
    ends = [numbers.as_typed(float(end)) for end in (entry.low, entry.high) if end is not None]
    return "; ".join([*ends, size])


def in_words(cmc: Capability | StoredCmc | CapabilityResult, default_unit: str = "") -> str:
    capability = _as_capability(cmc)
    unit = capability.unit or default_unit
    if (size := capability.expanded) is not None:
        return numbers.with_unit(as_typed(size) if isinstance(size, str) else numbers.exact(size), unit)
    entries = capability.entries or []
    texts = [_entry_in_words(entry, unit) for entry in entries[:_MOST_SHOWN]]
    if len(entries) > _MOST_SHOWN:
        texts.append("…")
    return "; ".join(texts)


def entry_size(entry: CertifiedUncertainty, unit: str) -> str:
    """The U of one row of a CMC or of a certificate."""
    if entry.relative:
        return numbers.with_unit(numbers.exact(100 * entry.expanded), "%")
    return numbers.with_unit(numbers.exact(entry.expanded), unit)


def _entry_in_words(entry: CertifiedUncertainty, unit: str) -> str:
    size = entry_size(entry, unit)
    where = "…".join(numbers.exact(end) for end in (entry.low, entry.high) if end is not None)
    return f"{size} (x = {where})" if where else size


def never_below(cmc: Capability | StoredCmc, unit: str) -> str:
    """`unit` is the budget's, in which a CMC with none is taken."""
    return _("but the CMC wherever that is larger: %(cmc)s") % {"cmc": in_words(cmc, unit)}
