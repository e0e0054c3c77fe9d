"""What a unit says beyond its size: the kind of a fraction, the substance, the basis and the temperature.

Two units that both say one of these, and say it differently, do not convert. One that is silent fits either.
"""

import re
import unicodedata

from budgets.engine.units.unit import Powers, Unit
from budgets.engine.units.vocabulary import TO_LATIN

# The keys of `Unit.qualifiers`.
FRACTION, RATIO, SUBSTANCE, BASIS, CONDITION = "fraction", "ratio", "substance", "basis", "condition"

_FRACTIONS = {
    "mass": r"(?:(?:по|от|к)\s+)?(?:мас(?:с(?:ов\w+|[еы])?)?|вес(?:ов\w+|у)?)|(?:by\s+)?(?:wt|weight|mass)|w/w|m/m|м/м",
    "mole": r"мол(?:ь|ьн\w*|ярн\w*)?|ат(?:омн\w*)?|mole?|at|n/n",
    "volume": r"(?:по\s+)?об(?:ъ[её]м\w*)?|(?:by\s+)?vol(?:ume)?|v/v",
}
_ANY_FRACTION = rf"(?i:{'|'.join(_FRACTIONS.values())})(?!\w)\.?"
# It may be said twice, as in об./об.
FRACTION_WORD = rf"{_ANY_FRACTION}(?:/{_ANY_FRACTION})?"
_FRACTION_DIMENSIONS: dict[str, Powers] = {
    "mass": {"[mass]": 1},
    "mole": {"[substance]": 1},
    "volume": {"[length]": 3},
}

_ELEMENTS = """
    H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo
    Ru Rh Pd Ag Cd In Sn Sb Te I J Xe Cs Ba La Ce Pr Nd Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb
    Bi Po Rn Ra Th U Pu
"""
_ELEMENT = re.compile("|".join(sorted(_ELEMENTS.split(), key=len, reverse=True)))
_FORMULA = re.compile(rf"(?:{_ELEMENT.pattern})(?:{_ELEMENT.pattern}|[0-9()+-])*")
_LEAD = re.compile(r"^(?:as|of|по|в\s+(?:пере|рас)сч[её]те\s+на|в\s+расч[её]те\s+на|на|в|от)\s+", re.IGNORECASE)
_SYNONYMS = {
    SUBSTANCE: {
        "N": r"(?:\w+(?:ого|ому|ый|ий)\s+)?азот[ау]?(?:\s+(?:нитр|аммон|общ)\w+)?|nitrogen",
        "P": r"фосфор[ау]?|phosphorus",
        "C": r"углерод\w*|carbon",
        # A mass of oxygen or iodine is the same, whether atoms or molecules are named.
        "O": r"кислород\w*|oxygen",
        "I": r"[йи]од[ау]?|iodine",
        "active oxygen": r"акт\w*\.?\s*(?:кислород\w*|[OО][2₂]?)|(?:1/2|½)\s*[OО][2₂]?",
        "NO3": r"нитрат\w*|nitrates?",
        "NO2": r"нитрит\w*|nitrites?",
        "NH4": r"аммони[йяю]|ammonium",
        "PO4": r"фосфат\w*|phosphates?",
        "SO4": r"сульфат\w*|sul(?:f|ph)ates?",
        "KOH": r"кон|koh",
        "fat": r"жира?|fat",
        "protein": r"бел(?:ок|ка)|protein",
        "water": r"влаг[аи]|влажност[ьи]|воды|moisture|water",
        "humidity": r"rh|отн\.?\s*вл\w*\.?",
    },
    BASIS: {
        "dry": r"(?:абс\w*\.?\s*)?сух.*|а?\.?\s?с\.?\s?[вм]\.?|dry.*|d\.?[wmb]\.?",
        "wet": r"(?:сыр|влажн|натур)\w*\.?\s+(?:масс|вес|вещ|в-в|проб|ткан|влажн).*|(?:wet|fresh).*|[wf]\.?w\.?",
    },
}
# With these, a per cent is one of some other figure, and a volume is not the actual one.
_OF_A_REFERENCE = re.compile(
    r"(?i:отн|rel|от\s|of\s|к\s|шкал|диап|привед|нас|sat|span|full|read|rdg|изм|показ)|[A-ZА-Я]{2}"
)
_AT_CONDITIONS = re.compile(r"\b(?:(?:н|ст?)\.\s?у|норм|станд|STP|NTP|std)", re.IGNORECASE)


def makes_another_unit(words: str, is_share: bool) -> bool:
    """As in `% отн.`, `% НКПР` and `л (STP)`."""
    if known_qualifier(words, is_of_mass=True):
        return False
    return bool(_AT_CONDITIONS.search(words) or (is_share and _OF_A_REFERENCE.match(words)))


def formula_of(text: str) -> str | None:
    """A chemical formula in Latin letters and plain digits, without its charge."""
    uncharged = re.sub(r"[²³⁴]?[⁺⁻]", "", text)
    plain = unicodedata.normalize("NFKC", uncharged).translate(TO_LATIN).replace(" ", "")
    if not _FORMULA.fullmatch(plain):
        return None
    # The digit is an atom's count in NH4+, and a charge in Fe3+ and in SO42-.
    plain = re.sub(rf"^({_ELEMENT.pattern})[0-9][+-]$|(?<=[0-9])[0-9][+-]$|[+-]$", r"\1", plain)
    # N-NO3 and NO3-N are both counted as nitrogen.
    return next((part for part in plain.split("-") if _ELEMENT.fullmatch(part)), plain)


def fraction_named(word: str) -> str | None:
    first = re.sub(r"\.?/.{2,}|\.$", "", word)
    return next((kind for kind, pattern in _FRACTIONS.items() if re.fullmatch(pattern, first, re.IGNORECASE)), None)


def known_qualifier(words: str, is_of_mass: bool) -> tuple[str, str] | None:
    """The key and value for a formula, or for words that have synonyms."""
    words = _LEAD.sub("", words)
    for key, synonyms in _SYNONYMS.items():
        for value, pattern in synonyms.items():
            if re.fullmatch(pattern, words, re.IGNORECASE):
                return key, value
    if formula := formula_of(words):
        return SUBSTANCE, {"O2": "O", "I2": "I", "J2": "I", "J": "I"}.get(formula, formula) if is_of_mass else formula
    return None


def qualifier(words: str, is_below: bool, is_of_mass: bool) -> tuple[str, str]:
    """Above the line, words name what is measured, and below it what it is measured in.

    A formula names what is measured wherever it stands, as in `mg/L CaCO3`, and so do words after `as` or `по`.
    """
    names_substance = not is_below or re.match(r"(as|по|в\s+пересч)", words, re.IGNORECASE)
    key, value = known_qualifier(words, is_of_mass) or (SUBSTANCE, re.sub(r"[\s.]", "", _LEAD.sub("", words).lower()))
    return (key if names_substance or formula_of(value) else BASIS), value


def ratio_qualifiers(above: Powers) -> dict[str, str]:
    """For a unit that is written as a ratio of two of these dimensions."""
    above = {"[length]": 3} if "[normal_cubic_meter]" in above else above
    kind = next((kind for kind, dimensions in _FRACTION_DIMENSIONS.items() if dimensions == above), None)
    return {RATIO: kind, FRACTION: kind} if kind else {RATIO: str(sorted(above.items()))}


def is_annotated(unit: Unit) -> bool:
    """It has a qualifier in words, and not only by being a ratio."""
    return bool(unit.qualifiers.keys() - ({RATIO, FRACTION} if RATIO in unit.qualifiers else set()))


def disagreement(first: Unit, second: Unit) -> str | None:
    """The key of a qualifier that both have, and in which they differ."""
    keys = (FRACTION, SUBSTANCE, BASIS, CONDITION, RATIO)
    shared = (key for key in keys if key in first.qualifiers and key in second.qualifiers)
    return next((key for key in shared if first.qualifiers[key] != second.qualifiers[key]), None)
