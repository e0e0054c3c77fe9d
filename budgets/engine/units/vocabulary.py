"""The spellings of units that are known, in Latin and Cyrillic letters. Pint knows their sizes.

A unit takes only the prefixes that it has in use. Any prefix on any stem would make град a hectoradian.
"""

import re
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

from budgets.engine.units.unit import Unit


class Prefix(NamedTuple):
    power: int
    latin: str
    cyrillic: str
    word: str


_PREFIXES = {
    "T": Prefix(12, "T", "Т", "tera"),
    "G": Prefix(9, "G", "Г", "giga"),
    "M": Prefix(6, "M", "М", "mega"),
    "k": Prefix(3, "k", "к", "kilo"),
    "h": Prefix(2, "h", "г", "hecto"),
    "da": Prefix(1, "da", "да", "deca"),
    "d": Prefix(-1, "d", "д", "deci"),
    "c": Prefix(-2, "c", "с", "centi"),
    "m": Prefix(-3, "m", "м", "milli"),
    "u": Prefix(-6, "u µ mc", "мк µ", "micro"),
    "n": Prefix(-9, "n", "н", "nano"),
    "p": Prefix(-12, "p", "п", "pico"),
    "f": Prefix(-15, "f", "ф", "femto"),
    "a": Prefix(-18, "a", "а", "atto"),
}


class Entry(NamedTuple):
    # As Pint reads it.
    size: str
    spellings: str
    prefixes: str = ""
    # English words, which take a plural and a prefix that is a word.
    words: str = ""


_PHYSICAL = (
    Entry("meter", "m м", "k h da d c m u n p f", "meter metre"),
    Entry("meter", "метр метра метров"),
    Entry("micrometer", "micron microns микрон µ"),
    Entry("angstrom", "Å \u212b", words="angstrom ångström"),
    Entry("inch", "in inch inches дюйм"),
    Entry("foot", "ft foot feet"),
    Entry("hectare", "ha га", words="hectare"),
    Entry("liter", "L l ℓ", "k h da d c m u n p f", "liter litre"),
    Entry("liter", "л Л", "h da d c m u p f"),
    Entry("liter", "литр литра литров"),
    Entry("milliliter", "cc cubic_centimeter"),
    Entry("gram", "g г", "k d c m u n p f", "gram"),
    Entry("gram", "грамм грамма граммов", words="gramme"),
    Entry("hectogram", "hg"),
    Entry("gigagram", "Gg Гг"),
    Entry("teragram", "Tg Тг"),
    Entry("decagram", "dag даг"),
    Entry("kilogram", "Kg KG Кг КГ"),
    Entry("100 kilogram", "ц"),
    Entry("tonne", "t т тонна тонну тонн", words="tonne metric_ton"),
    Entry("pound", "lb lbs", words="pound"),
    Entry("second", "s с sec сек", "k m u n p f", "second"),
    # The Latin c looks the same as the Cyrillic one.
    Entry("second", "c secs секунда секунды секунд"),
    Entry("minute", "min mins мин минута минуты минут", words="minute"),
    Entry("hour", "h hr hrs ч час часа часов сағ", words="hour"),
    Entry("day", "d сут", words="day"),
    Entry("mole", "mol моль Моль", "k d c m u n p f a", "mole"),
    Entry("molar", "M М", "m u n p f", "molar"),
    Entry("katal", "kat кат", "m u n p", "katal"),
    Entry("kelvin", "K К", "m u n", "kelvin"),
    Entry("kelvin", "°K degK degreeK"),
    Entry("degC", "°C degC celsius Celsius degreeC degree_Celsius"),
    Entry("degF", "°F degF fahrenheit Fahrenheit degreeF degree_Fahrenheit"),
    Entry("delta_degC", "Δ°C ΔdegC Δcelsius delta_degC delta_celsius delta_degree_Celsius"),
    Entry("delta_degF", "Δ°F ΔdegF Δfahrenheit delta_degF delta_fahrenheit delta_degree_Fahrenheit"),
    Entry("radian", "rad рад", "m u n", "radian"),
    Entry("degree", "° deg arcdeg", words="degree"),
    Entry("millidegree", "mdeg"),
    Entry("arcminute", "′ arcmin arc_minute", words="arcminute"),
    Entry("arcsecond", "″ arcsec arc_second", words="arcsecond"),
    Entry("newton", "N Н", "G M k da d c m u n p", "newton"),
    Entry("force_kilogram", "kgf кгс kilogram_force force_kilogram"),
    Entry("force_gram", "gf гс"),
    Entry("1000 force_kilogram", "tf тс"),
    Entry("pascal", "Pa Па", "T G M k h da d m u n", "pascal"),
    Entry("kilopascal", "KPa kpa КПа кпа"),
    Entry("bar", "bar бар", "k d c m u n", "bar"),
    Entry("atm", "atm атм", "m u", "atmosphere standard_atmosphere"),
    Entry("torr", "Torr torr Торр торр", "m u"),
    Entry("psi", "psi", "k M"),
    Entry("meter_Hg", "mHg m_Hg", "c m u"),
    Entry("9806.65 pascal", "mH2O", "c m"),
    Entry("poise", "P П Пз пз", "c m u", "poise"),
    Entry("millipascal second", "mPas мПас сп"),
    Entry("stokes", "St Ст", "c m", "stokes"),
    Entry("centistokes", "cst сст"),
    Entry("joule", "J Дж", "T G M k m u n p f", "joule"),
    # That of the international steam tables, 4.1868 J. Pint's own calorie is the thermochemical one.
    Entry("international_calorie", "cal кал", "G M k m u", "calorie"),
    Entry("1000 international_calorie", "Kcal Ккал"),
    Entry("thermochemical_calorie", "cal_th", "k"),
    Entry("electron_volt", "eV эВ", "T G M k m u", "electron_volt electronvolt"),
    Entry("watt_hour", "Wh Втч", "T G M k m u", "watt_hour watthour"),
    Entry("watt", "W Вт", "T G M k m u n p f", "watt"),
    Entry("hertz", "Hz Гц", "T G M k m u n", "hertz"),
    Entry("ampere", "A А", "M k m u n p f", "ampere amp"),
    Entry("volt", "V В", "M k m u n p", "volt"),
    Entry("ohm", "Ω \u2126 ohm Ohm Ом", "T G M k m u n", "ohm"),
    Entry("siemens", "S См mho", "M k d m u n p", "siemens"),
    Entry("microsiemens", "мксм"),
    Entry("millisiemens", "мсм"),
    Entry("farad", "F Ф", "m u n p f a", "farad"),
    Entry("henry", "H Гн", "k m u n p", "henry"),
    Entry("tesla", "T Тл", "m u n p f", "tesla"),
    Entry("coulomb", "C Кл", "k m u n p f", "coulomb"),
    Entry("weber", "Wb Вб", "m u n", "weber"),
    Entry("becquerel", "Bq Бк", "T G M k m u n", "becquerel"),
    Entry("curie", "Ci Ки", "k m u n p", "curie"),
    Entry("gray", "Gy Гр", "M k c m u n p", "gray"),
    Entry("sievert", "Sv Зв", "c m u n p", "sievert"),
    Entry("candela", "cd кд", "k m u", "candela"),
    Entry("lumen", "lm лм", "k m", "lumen"),
    Entry("lux", "lx лк", "k m u", "lux"),
    Entry("percent", "% процент процента процентов", words="percent"),
    Entry("permille", "‰ permille промилле"),
    Entry("1e-6", "ppm PPM ррм"),
    Entry("1e-9", "ppb PPB"),
    Entry("1e-12", "трлн⁻¹"),
    Entry("1", "pH 1"),
)
# Methods use these loosely: a count or an equivalent often enters a formula as a bare number. See `Unit.is_loose`.
_LOOSE = (
    Entry("degree", "град градус градуса градусы градусов"),
    Entry("day", "сутки суток день дня дней дн тәул тәулік"),
    Entry("week", "нед неделя неделю", words="week"),
    Entry("calendar_month", "мес месяц", words="month"),
    Entry("1e3", "тыс мың"),
    Entry("1e6", "млн"),
    Entry("1e9", "млрд"),
    Entry("1", "кл клетка клетки клеток", words="cell"),
    Entry("gram / deciliter", "%w/v"),
    Entry("enzyme_unit", "U Ед ЕД ед", "k m u"),
    Entry("equivalent", "eq Eq val экв Экв", "k c m u n"),
    Entry("equivalent / liter", "н"),
    Entry("0.001 equivalent / liter", "°Ж"),
    # 10 mg of CaO, and 10 mg of CaCO₃, in a litre.
    Entry("0.01 / 28.0385 * equivalent / liter", "°dH"),
    Entry("0.01 / 50.0435 * equivalent / liter", "°fH"),
    Entry("osmole", "Osm osm Osmol osmol Осм осм осмоль", "m"),
    Entry("international_unit", "IU ME МЕ ХБ", "k m u"),
    Entry("normal_cubic_meter", "Nm³"),
    Entry("0.001 normal_cubic_meter", "NL Nl Ndm³"),
    Entry("1e-6 normal_cubic_meter", "NmL Nml Ncm³"),
    Entry("standard_cubic_meter", "Sm³"),
    Entry("colony", "КОЕ кое KOE CFU cfu КТБ"),
    Entry("plaque", "БОЕ PFU pfu"),
    Entry("most_probable_number", "НВЧ MPN"),
    Entry("gene_copy", "копий копии копия коп copy copies"),
    Entry("piece", "шт штук дана pcs"),
    Entry("specimen", "экз"),
    Entry("person", "чел адам"),
    Entry("pulse", "имп"),
    Entry("formazin_unit", "ЕМФ НЕФ NTU FNU FTU ntu"),
    Entry("turner_degree", "°Т"),
    Entry("brix_degree", "°Bx Brix"),
    Entry("colour_degree", "°цветности"),
    Entry("optical_density", "е.о.п AU Abs"),
    Entry("level_decibel", "дБ dB"),
    Entry("weighted_decibel", "дБА dBA"),
    Entry("shaft_turn", "об rev"),
    Entry("shaft_turn / minute", "rpm"),
    Entry("calendar_year", "год года лет жыл yr", words="year"),
    Entry("roentgen", "Р", "m u"),
    Entry("roentgen", "R", "m u"),
)
# Each is a dimension of its own: no factor leads from it to another unit.
_FURTHER_DIMENSIONS = """
    equivalent osmole international_unit normal_cubic_meter standard_cubic_meter colony plaque most_probable_number
    gene_copy formazin_unit turner_degree brix_degree colour_degree optical_density level_decibel shaft_turn
    calendar_year calendar_month weighted_decibel piece specimen person pulse
"""
# A spelling that could be two units, and how to write each of them. It converts to neither.
AMBIGUOUS = {
    "ppt": ("ng/kg", "‰"),
    "мг%": ("мг/100 мл", "мг/100 г"),
    "mg%": ("mg/100 mL", "mg/100 g"),
    "г%": ("г/100 мл", "г/100 г"),
    "g%": ("g/100 mL", "g/100 g"),
    "nm³": ("Nm³", "nm^3"),
    "нл": ("nL", "ндм³"),
    "°К": ("К", "град. Кеттстофера"),
    "гр": ("г", "град"),
    "Мг": ("мг", "т"),
    "Mg": ("mg", "t"),
    "Мл": ("мл", "1000 м³"),
    "ML": ("mL", "1000 m³"),
    "Ml": ("mL", "1000 m³"),
    "Мм": ("мм", "мМ"),
    "Mm": ("mm", "mM"),
    "Мпа": ("МПа", "мПа"),
    "мпа": ("МПа", "мПа"),
    "Mpa": ("MPa", "mPa"),
    "mpa": ("MPa", "mPa"),
    "Нм": ("Н·м", "нм"),
    "cps": ("cP", "1/s"),
    "…K": ("mg K/L", "mg/(L·K)"),
}

_LATIN, _CYRILLIC = "ABCEHKMOPTXaceopxy", "АВСЕНКМОРТХасеорху"
TO_CYRILLIC, TO_LATIN = str.maketrans(_LATIN, _CYRILLIC), str.maketrans(_CYRILLIC, _LATIN)


class Sized(NamedTuple):
    size: str
    power: int
    is_loose: bool


def _spellings(entry: Entry) -> dict[str, int]:
    """Each with the power of ten of its prefix."""
    words = [word + plural for word in entry.words.split() for plural in ("", "s")]
    powers = dict.fromkeys([*entry.spellings.split(), *words], 0)
    for prefix in (_PREFIXES[symbol] for symbol in entry.prefixes.split()):
        powers |= {prefix.word + word: prefix.power for word in words}
        for stem in entry.spellings.split():
            # The ohm's sign stands in texts of either alphabet.
            letters = prefix.cyrillic if re.search("[А-я]", stem) else prefix.latin
            if stem in "Ω\u2126":
                letters += f" {prefix.cyrillic}"
            powers |= {letter + stem: prefix.power for letter in letters.split()}
    return powers


SPELLINGS = {
    spelling: Sized(entry.size, power, is_loose)
    for entries, is_loose in ((_LOOSE, True), (_PHYSICAL, False))
    for entry in entries
    for spelling, power in _spellings(entry).items()
}


def listed(word: str) -> str | None:
    """The word as the lists have it. One in two alphabets is a slip of the keyboard."""
    word = word.rstrip(".")
    is_mixed = re.search("[A-Za-z]", word) and re.search("[А-я]", word)
    readings = [word, word.translate(TO_CYRILLIC), word.translate(TO_LATIN)] if is_mixed else [word]
    return next((reading for reading in readings if reading in SPELLINGS or reading in AMBIGUOUS), None)


@lru_cache(maxsize=1024)
def unit_of(word: str) -> Unit:
    """A name that is not listed is the laboratory's own unit, and a dimension in itself."""
    spelling = listed(word)
    if spelling is None:
        return Unit(1.0, {re.sub(r"[\s.]", "", word).translate(TO_LATIN).lstrip("["): 1})
    if spelling in AMBIGUOUS:
        return Unit(1.0, {spelling: 1})
    size, power, is_loose = SPELLINGS[spelling]
    unit = _from_pint(size)
    return replace(unit, scale=float(f"{unit.scale * 10.0**power:.15g}"), is_loose=is_loose)


@cache
def _registry() -> Any:
    # Imported here: it takes a third of a second, and many documents have no units.
    import pint

    registry: Any = pint.UnitRegistry()
    for name in _FURTHER_DIMENSIONS.split():
        registry.define(f"{name} = [{name}]")
    return registry


@cache
def _from_pint(size: str) -> Unit:
    registry = _registry()
    if size in ("degC", "degF"):
        zero, one = (registry.Quantity(number, size).to_base_units() for number in (0.0, 1.0))
        scale = float(f"{one.magnitude - zero.magnitude:.12g}")
        return Unit(scale, dict(one.dimensionality), zero=float(zero.magnitude), has_degrees=True)
    one = registry.Quantity(size).to_base_units()
    return Unit(float(one.magnitude), dict(one.dimensionality), has_degrees=size.startswith("delta_deg"))
