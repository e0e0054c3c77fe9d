"""Taking a figure from one unit to another."""

from dataclasses import dataclass
from functools import lru_cache

from budgets.engine.errors import DocumentError, Problem
from budgets.engine.messages import Message, excerpt
from budgets.engine.messages import Message as _
from budgets.engine.units.qualifiers import FRACTION, RATIO, disagreement
from budgets.engine.units.spelling import parse_unit
from budgets.engine.units.unit import Unit, ratio
from budgets.engine.units.vocabulary import AMBIGUOUS


@dataclass(frozen=True)
class Conversion:
    """From a source unit to a target. Where either is empty, numbers are taken as typed."""

    factor: float = 1.0
    shift: float = 0.0

    @staticmethod
    def between(source: str, target: str) -> "Conversion":
        """Units that do not convert are refused as `dimension`."""
        outcome = _conversion(source, target)
        if isinstance(outcome, Conversion):
            return outcome
        raise DocumentError(list(outcome))

    def forward(self, level: float) -> float:
        return level * self.factor + self.shift

    def back(self, level: float) -> float:
        return (level - self.shift) / self.factor


@lru_cache(maxsize=1024)
def _conversion(source_text: str, target_text: str) -> Conversion | tuple[Problem, ...]:
    """A refusal is returned, so that it is cached too."""
    if not source_text.strip() or not target_text.strip() or source_text.split() == target_text.split():
        return Conversion()
    try:
        source = parse_unit(source_text)
        target = parse_unit(target_text)
    except DocumentError as error:
        return tuple(error.problems)
    key = disagreement(source, target)
    if source.dimensions == target.dimensions and not key:
        return Conversion(ratio(source, target), (source.zero - target.zero) / target.scale)
    message = _("“{unit}” does not convert to “{target}”.", unit=excerpt(source_text), target=excerpt(target_text))
    return (Problem("dimension", "", with_cause(message, source, target, key)),)


def with_cause(refusal: Message, first: Unit, second: Unit, key: str | None = None) -> Message:
    """Adds why two units do not convert, where that is not plain. `key` is the qualifier in which they differ."""
    cause = _cause(first, second, key)
    return _("{refusal} {cause}", refusal=refusal, cause=cause) if cause else refusal


def _cause(first: Unit, second: Unit, key: str | None) -> Message | None:
    apart = first.times(second, -1).dimensions
    if spelling := next((name for name in apart if name in AMBIGUOUS), None):
        one, other = AMBIGUOUS[spelling]
        return _("“{unit}” can be read in two ways. Write {one} or {other}.", unit=spelling, one=one, other=other)
    if apart.keys() == {"[normal_cubic_meter]", "[length]"}:
        return _("A normal volume becomes an actual one only by the temperature and the pressure.")
    if apart.keys() == {"[equivalent]", "[substance]"}:
        return _(
            "Moles become equivalents only by the charge. "
            "Give the concentration in equivalents, or the charge as an input in eq/mol."
        )
    if apart or key in (None, RATIO):
        return None
    if key == FRACTION:
        return _("Mass, mole and volume fractions turn into each other only by molar masses or densities.")
    return _("They name different substances, bases or temperatures.")
