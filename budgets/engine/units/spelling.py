"""From a unit as it is written to its size, dimensions and qualifiers."""

import math
import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from budgets.engine.document.numbers import SUPERSCRIPTS
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.units import qualifiers
from budgets.engine.units.phrases import PHRASES, rewritten
from budgets.engine.units.unit import ONE, Unit, is_power_of_ten
from budgets.engine.units.vocabulary import listed, unit_of

_RAISED = r"⁻?[⁰¹²³⁴-⁹]{1,2}"
_SIGN = re.compile(r"\s*([/·*×⋅])")
_OPENING, _CLOSING, _SPACE = re.compile(r"\s*\("), re.compile(r"\s*\)"), re.compile(r"\s*")
_NUMBER = re.compile(rf"([0-9]+(?:[.,][0-9]+)?)(\^-?[0-9]{{1,2}}|{_RAISED})?")
_NAME = re.compile(r"[^\s/·*×⋅()^0-9⁻⁰¹²³⁴-⁹-]+(?:-[^\W\d]+)?")
_POWER = re.compile(rf"(?:\^|\*\*)?-?[0-9]{{1,2}}(?![0-9])|{_RAISED}")
_FRACTION = re.compile(rf"\s*(?:\(\s*({qualifiers.FRACTION_WORD})\s*\)|({qualifiers.FRACTION_WORD}))")
_ABSOLUTE = re.compile(r"\s*(?:(?:абс|abs)\b\.?|\((?:абс|abs)\.?\))")
_CONDITION = re.compile(
    r"(?:,?\s*\(?(?:\bпри|\bat|@)\s*|(?<=[^\s/])(?:,?\s+|\s*\())(-?[0-9]+(?:[.,][0-9]+)?)\s*(?:[°º˚oо]\s*[CС]|℃)\)?$"
)
_REMARK = re.compile(r"\s*\(((?:[^()]|\([^()]*\))+)\)(?![-^⁻0-9¹²³])")
_HALF = r"(?:1/[2-6]|½)\s*"
_WORD = re.compile(rf"\s+((?:{_HALF})?[^\W\d](?:[^\s/·*×⋅()^]|\([^\s/()]+\))*(?: [23][+-](?![0-9]))?)")
_INITIALS = re.compile(r"[^\W\d]\.\s?[^\W\d]\.?(?!\w)")
# 10⁹ and 10¹², once a raised exponent has been lost in copying.
_FLATTENED = ("103", "106", "109", "1012")
_AMOUNTS = ({"[mass]": 1}, {"[substance]": 1}, {"[equivalent]": 1})
_SHARES = ("%", "‰", "ppm", "PPM", "ррм", "ppb", "PPB", "1")
_KELVIN = ("K", "К")
_LONGEST = 100


class Factor(NamedTuple):
    unit: Unit
    power: int


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    try:
        if len(text.strip()) > _LONGEST:
            raise ValueError
        unit = _Reader(rewritten(text.strip())).unit()
        if not 0 < unit.scale < math.inf:
            raise ValueError
    except ValueError:
        message = _("The unit “{unit}” cannot be read. Write it like mg/dm3 or J/(kg·K).", unit=excerpt(text))
        raise DocumentError.of("dimension", message) from None
    return unit


def _exponent(text: str | None) -> int:
    return int((text or "1").lstrip("^*").translate(SUPERSCRIPTS))


def _is_number(unit: Unit) -> bool:
    return not unit.dimensions and is_power_of_ten(unit.scale) and unit.scale > 1


def _is_unit(word: str) -> bool:
    """With a power or without."""
    name = _NAME.match(word)
    is_listed = name and listed(name[0]) and (name.end() == len(word) or _POWER.fullmatch(word, name.end()))
    return bool(is_listed or any(phrase.fullmatch(word) for phrase, _word in PHRASES))


class _Reader:
    """Reads one unit from left to right. What cannot be read is a ValueError."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.place = 0
        self.qualifiers: dict[str, str] = {}
        # The first unit that is not a number: what is measured is counted in it.
        self.head: Unit | None = None
        if condition := _CONDITION.search(text):
            self.text = text[: condition.start()]
            self.qualifiers[qualifiers.CONDITION] = str(float(condition[1].replace(",", ".")))

    def unit(self) -> Unit:
        # No factor leads from lg КОЕ/г to lg КОЕ/кг.
        if re.match(r"(?:lg|log|ln)(?![a-z])", self.text):
            return replace(unit_of(self.text), names={self.text: 1})
        factors = self._product(is_nested=False, is_below=False)
        unit = ONE
        for factor in factors:
            unit = unit.times(*factor)
        # A lone degree keeps its zero; inside another unit it is a difference.
        if len(factors) == 1 and factors[0].power == 1:
            unit = factors[0].unit
        sized = [factor for factor in factors if factor.unit.dimensions]
        if len(sized) == 2 and not unit.dimensions and sized[0].power * sized[1].power < 0:
            above = max(sized, key=lambda factor: factor.power)
            self.qualifiers |= qualifiers.ratio_qualifiers(above.unit.to_power(above.power).dimensions)
        return replace(unit, qualifiers=self.qualifiers)

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.place):
            self.place = match.end()
        return match

    def _power(self) -> int:
        match = self._take(_POWER)
        return _exponent(match[0] if match else None)

    def _product(self, is_nested: bool, is_below: bool) -> list[Factor]:
        """All that follows a slash is below the line, as in `mg/100 g`."""
        factors: list[Factor] = []
        side = 1
        awaits_factor = False
        while self.text[self.place :].strip():
            if self._take(_CLOSING):
                if not is_nested or awaits_factor:
                    raise ValueError
                power = self._power()
                return [Factor(factor.unit, factor.power * power) for factor in factors]
            if sign := self._take(_SIGN):
                # In g/mol·L, the litre could be on either side.
                if awaits_factor or (side < 0 and sign[1] != "/"):
                    raise ValueError
                if sign[1] == "/":
                    side = -1
                awaits_factor = True
                continue
            if self._take(_OPENING):
                group = self._product(is_nested=True, is_below=is_below or side < 0)
            else:
                group = [self._factor(is_nested, is_below or side < 0)]
            # So could the number in `КОЕ/мл 10³`.
            if side < 0 and not awaits_factor and all(_is_number(factor.unit) for factor in group):
                raise ValueError
            factors += [Factor(factor.unit, factor.power * side) for factor in group]
            awaits_factor = False
        if is_nested or awaits_factor:
            raise ValueError
        return factors

    def _factor(self, is_nested: bool, is_below: bool) -> Factor:
        self._take(_SPACE)
        start = self.place
        word = next((word for phrase, word in PHRASES if self._take(phrase)), None)
        if word is None:
            if number := self._take(_NUMBER):
                return self._number(number)
            if not (name := self._take(_NAME)):
                raise ValueError
            word = name[0]
        name_text = self.text[start : self.place]
        power = self._power()
        if power == 1 and is_below and not is_nested and self._may_be_potassium(word, start):
            word = "…K"
        unit = unit_of(word)
        end = self.place
        if _is_number(unit):
            return Factor(replace(unit, names={name_text: 1}), power)
        self.head = self.head or unit
        is_qualified = self._qualify(listed(word), is_nested, is_below or power < 0)
        rest = self.text[end : self.place]
        if not is_qualified:
            # The words are part of a name that is not known: % НКПР, ед. ИДК, град. Энглера.
            return Factor(replace(unit_of(name_text + rest), names={name_text + rest: 1}), power)
        written = name_text + rest if power == 1 and not is_below else name_text
        return Factor(replace(unit, names={} if word == "1" and not rest else {written: 1}), power)

    def _number(self, number: re.Match[str]) -> Factor:
        """One that trails after the unit is no part of it."""
        is_stray = self.head and self.place == len(self.text) and re.search(r"[\w.] +$", self.text[: number.start()])
        if is_stray or number[0] in _FLATTENED or re.match(r"\s+[0-9]", self.text[self.place :]):
            raise ValueError
        size = float(number[1].replace(",", "."))
        return Factor(Unit(size, names={} if size == 1 else {number[1]: 1}), _exponent(number[2]))

    def _counts_a_substance(self) -> bool:
        """The unit begins with a mass, an amount, a per cent or a smaller fraction."""
        head = self.head
        return head is not None and (head.dimensions in _AMOUNTS or (not head.dimensions and head.scale <= 0.01))

    def _may_be_potassium(self, word: str, start: int) -> bool:
        """As in `g/L K`."""
        is_apart = self.text[:start].endswith(" ") and not self.text[:start].rstrip().endswith("/")
        return word in _KELVIN and is_apart and self._counts_a_substance()

    def _qualify(self, spelling: str | None, is_nested: bool, is_below: bool) -> bool:
        """Takes the words after a unit. False if they make another unit of it."""
        is_share = spelling in _SHARES
        if is_share:
            self._take(_ABSOLUTE)
            if fraction := self._take(_FRACTION):
                self._add(qualifiers.FRACTION, qualifiers.fraction_named(fraction[1] or fraction[2]) or "")
        is_of_mass = self.head is not None and self.head.dimensions not in _AMOUNTS[1:]
        # Degrees and "units" are of whichever scale the words name.
        needs_a_name = spelling is None or spelling in ("ед", "Ед") or unit_of(spelling).scale == unit_of("°").scale
        is_qualified = True
        while words := self._remark() or self._words(is_nested, is_below):
            if needs_a_name or qualifiers.makes_another_unit(words, is_share):
                is_qualified = False
            else:
                self._add(*qualifiers.qualifier(words, is_below, is_of_mass), is_below)
        return is_qualified

    def _add(self, key: str, value: str, is_below: bool = False) -> None:
        # The second formula of г C/г N.
        key = qualifiers.BASIS if is_below and key == qualifiers.SUBSTANCE and key in self.qualifiers else key
        self.qualifiers[key] = f"{self.qualifiers[key]} {value}" if key in self.qualifiers else value

    def _remark(self) -> str:
        """Words in brackets, unless they are units: `mg (N)/L`, but not `mg (kg d)`."""
        remark = _REMARK.match(self.text, self.place)
        if not remark:
            return ""
        words = remark[1].strip()
        is_known = self._counts_a_substance() and qualifiers.known_qualifier(words, is_of_mass=True)
        parts = re.split(r"[\s/·*×⋅]+", re.sub(_HALF, "", words))
        if not is_known and any(_is_unit(part) or _NUMBER.match(part) for part in parts):
            return ""
        self.place = remark.end()
        return words

    def _words(self, is_nested: bool, is_below: bool) -> str:
        """Those up to the next sign or unit."""
        words: list[str] = []
        while match := _WORD.match(self.text, self.place):
            word = match[1]
            previous = words[-1] if words else ""
            is_unit = _is_unit(word) or any(phrase.match(self.text, match.start(1)) for phrase, _word in PHRASES)
            # The letters of м. т. are no metre and tonne, and усл. ед. is one name.
            is_shortened = _INITIALS.match(self.text, match.start(1)) or (previous.endswith(".") and word.endswith("."))
            is_element = not (is_nested and is_below) and self._names_an_element(word, previous, is_below)
            if is_unit and not (is_shortened or is_element or word.rstrip(".") == "ед"):
                break
            words.append(word)
            self.place = match.end()
        return " ".join(words)

    def _names_an_element(self, word: str, previous: str, is_below: bool) -> bool:
        """After a mass or an amount, N is nitrogen and not a newton."""
        if previous not in ("", "as", "по", "на") or (is_below and not previous and word in _KELVIN):
            return False
        has_power = re.search("-[0-9]|⁻[¹²³]", word)
        return self._counts_a_substance() and not has_power and qualifiers.formula_of(word) is not None
