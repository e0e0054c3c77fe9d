"""From a unit as it is written, in Latin or Cyrillic letters, to its size and dimensions. Pint knows the sizes."""

import re
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from budgets.engine.document.numbers import SUPERSCRIPTS
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt
from budgets.engine.units.unit import ONE, Unit


def _table(text: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in text.split())


_PREFIXES = {"": ""} | _table("Г=G М=M к=k г=h да=da д=d с=c м=m мк=u н=n п=p")
_PREFIXED = _table(
    "м=m г=g л=L с=s моль=mol К=K А=A В=V Ом=ohm См=S Вт=W Дж=J Н=N Па=Pa Гц=Hz Ф=F Гн=H Тл=T Кл=C Вб=Wb "
    "Бк=Bq Гр=Gy Зв=Sv кд=cd лм=lm лк=lx рад=rad бар=bar кал=cal эВ=eV М=molar"
)
_WORDS = {
    **{prefix + name: own + symbol for prefix, own in _PREFIXES.items() for name, symbol in _PREFIXED.items()},
    **_table("сек=s мин=min ч=h час=h сут=d т=tonne атм=atm кгс=kgf га=hectare °=degree %=percent ‰=permille"),
    **_table("°C=degC °F=degF Δ°C=delta_degC Δ°F=delta_degF mcg=ug"),
}
# Pint also knows parsecs and pints. Any name outside this list is taken as the laboratory's own, not guessed at.
_KNOWN_NAMES = """
    meter gram liter second mole kelvin ampere volt ohm siemens watt joule newton pascal hertz farad henry tesla
    coulomb weber becquerel gray sievert candela lumen lux radian bar calorie electron_volt molar minute hour day
    metric_ton standard_atmosphere force_kilogram hectare degree percent permille degree_Celsius degree_Fahrenheit
    delta_degree_Celsius delta_degree_Fahrenheit millimeter_Hg meter_Hg torr pound_force_per_square_inch inch foot
    pound poise stokes angstrom micron watt_hour cubic_centimeter arcminute arcsecond
"""
_KNOWN = frozenset(_KNOWN_NAMES.split())
_PURE_NUMBERS = {"ppm": 1e-6, "ppb": 1e-9, "pH": 1.0}
# Spellings of several words, and signs that have look-alikes.
_PHRASES = [
    (re.compile(pattern), text)
    for pattern, text in (
        (r"℃|[°º˚⁰]\s*[CС]\b|\bград\.?\s*[CС]\b", "°C"),
        (r"℉|[°º˚]\s*F\b", "°F"),
        (r"[Δ∆]\s*°", "Δ°"),
        (r"(\bед\.?\s*)?\b[pр][HН]\b(\s*units?)?", "pH"),
        (r"\bмм\.?\s*рт\.?\s*ст\b\.?", "mmHg"),
        (r"\bмлн\.?\s*\^?(⁻¹|-1)", "ppm"),
        (r"\bмлрд\.?\s*\^?(⁻¹|-1)", "ppb"),
        (r"\b(отн\.?\s*ед|дол[яи]\s*ед)\b\.?|^[-—]$", "1"),
        ("\u03bc", "\u00b5"),
        ("−", "-"),
    )
]
_LATIN, _CYRILLIC = "ABCEHKMOPTXaceopxy", "АВСЕНКМОРТХасеорху"
_TO_CYRILLIC, _TO_LATIN = str.maketrans(_LATIN, _CYRILLIC), str.maketrans(_CYRILLIC, _LATIN)
_POWER = r"(?:\^|\*\*)?-?[0-9]{1,2}(?![0-9])|⁻?[⁰¹²³⁴-⁹]{1,2}"
_TOKEN = re.compile(
    rf"\s*(?:(?P<sign>[/·*×⋅(])|(?P<number>[0-9]+(?:[.,][0-9]+)?)(?P<exponent>\^-?[0-9]{{1,2}}|⁻?[⁰¹²³⁴-⁹]{{1,2}})?"
    rf"|(?P<name>\)|[^\s/·*×⋅()^0-9⁻⁰¹²³⁴-⁹-]+(?:-[^\W\d]+)?)(?P<power>{_POWER})?)"
)
_LONGEST = 100


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    spelt = text.strip()
    for phrase, replacement in _PHRASES:
        spelt = phrase.sub(replacement, spelt)
    tokens = list(_TOKEN.finditer(spelt)) if len(spelt) <= _LONGEST else []
    try:
        if "".join(token[0] for token in tokens) != spelt:
            raise ValueError
        unit = _product(tokens[::-1], nested=False)
        if not 0 < unit.scale < float("inf"):
            raise ValueError
    except ValueError:
        message = _("The unit “{unit}” cannot be read. Write it like mg/dm3 or J/(kg·K).", unit=excerpt(text))
        raise DocumentError.of("dimension", message) from None
    # A lone degree keeps its zero; inside another unit it is a difference.
    return _named(tokens[0]["name"]) if len(tokens) == 1 and tokens[0]["name"] and not tokens[0]["power"] else unit


def _exponent(text: str | None) -> int:
    return int((text or "1").lstrip("^*").translate(SUPERSCRIPTS))


def _product(tokens: list[re.Match[str]], nested: bool) -> Unit:
    """Takes tokens from the end of the list. All that follows a slash is below the line, as in `mg/100 g`."""
    unit, side, awaited = ONE, 1, False
    while tokens:
        token = tokens.pop()
        power = _exponent(token["power"] or token["exponent"])
        if token["name"] == ")":
            if not nested or awaited:
                raise ValueError
            return unit.to_power(power)
        if token["sign"] not in (None, "("):
            # In g/mol·L, the litre could be on either side.
            if awaited or (side < 0 and token["sign"] != "/"):
                raise ValueError
            side, awaited = (-1 if token["sign"] == "/" else side), True
            continue
        if token["number"]:
            size = float(token["number"].replace(",", "."))
            factor = Unit(size, names={} if size == 1 else {token["number"]: 1})
        else:
            factor = _product(tokens, nested=True) if token["sign"] else _named(token["name"])
        unit, awaited = unit.times(factor, side * power), False
    if nested or awaited:
        raise ValueError
    return unit


@cache
def _registry() -> Any:
    # Imported here: it takes a third of a second, and many documents have no units.
    import pint

    return pint.UnitRegistry()


@lru_cache(maxsize=1024)
def _named(name: str) -> Unit:
    word = name.rstrip(".")
    if word in _PURE_NUMBERS:
        return Unit(_PURE_NUMBERS[word], names={name: 1})
    # A word in two alphabets is a slip of the keyboard.
    is_mixed = re.search("[A-Za-z]", word) and re.search("[А-я]", word)
    for spelling in [word.translate(_TO_CYRILLIC), word.translate(_TO_LATIN)] if is_mixed else [word]:
        if unit := _from_pint(_WORDS.get(spelling, spelling)):
            return replace(unit, names={name: 1})
    return Unit(1.0, {word.translate(_TO_LATIN).strip("["): 1}, {name: 1})


def _from_pint(name: str) -> Unit | None:
    registry = _registry()
    readings = [(prefix, unit) for prefix, unit, _suffix in registry.parse_unit_name(name)][:1]
    if not readings or readings[0][1] not in _KNOWN:
        return None
    prefix, unit = readings[0]
    if prefix and (unit.startswith(("degree", "delta")) or unit in ("metric_ton", "day", "inch", "foot", "hour")):
        return None
    zero, one = (registry.Quantity(number, prefix + unit).to_base_units() for number in (0.0, 1.0))
    scale = float(f"{one.magnitude - zero.magnitude:.{12 if zero.magnitude else 15}g}")
    return Unit(scale, dict(one.dimensionality), zero=float(zero.magnitude), has_degrees="degree_" in unit)
