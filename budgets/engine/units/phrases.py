"""Spellings that are more than one plain word: `мм рт. ст.`, `мг-экв`, `м³ (н.у.)`, `об. %`."""

import re

from budgets.engine.units.qualifiers import FRACTION_WORD
from budgets.engine.units.vocabulary import TO_CYRILLIC

_DEGREE = r"(?:[°º˚⁰]|град(?:ус[аыов]*)?\.?|deg(?:rees?)?\.?)\s*"
# In plain text, a letter o or a zero stands for the raised ring.
_RING = rf"(?:{_DEGREE}|[oо0])"
_CELSIUS = rf"(?:℃|{_RING}[CС]\b|{_DEGREE}(?:[Цц]ельси[яю]|Celsius|[cс]\b))"
_CUBED = r"(?:³|\^?3)(?![0-9])"
_NORMAL = r"(?:\s*,?\s*(?:при\s+)?(?:н\.\s?у\b\.?|норм\b\.?)|\s*\(\s*(?:при\s+)?(?:н\.?\s?у|норм|н)\.?\s*\))"
_STANDARD = r"(?:\s*,?\s*(?:при\s+)?ст?\.\s?у\b\.?|\s*\(\s*(?:при\s+)?ст?\.?\s?у\.?\s*\))"
_EQUIVALENT = r"(?:\s*[-·*×⋅∙.]?\s*(?:экв|eq|equiv)\b\.?|\s*\((?:экв\.?|eq|\+)\))"
_MERCURY, _WATER = r"\.?\s*(?:рт\.?\s*ст\b\.?|_?Hg\b)", r"\.?\s*(?:водн?\.?\s*ст\b\.?|в\.\s?ст\b\.?|[HН][2₂][OО]\b)"
_INVERSE = r"\.?\s*\^?(?:⁻¹|-1)(?![0-9])"

# Each stands for a word of the vocabulary. The first that fits is taken.
_PHRASES = (
    (rf"[Δ∆]\s*{_CELSIUS}", "Δ°C"),
    (r"[Δ∆]\s*(?:℉|[°º˚]\s*F\b)", "Δ°F"),
    (_CELSIUS, "°C"),
    (rf"℉|{_DEGREE}F\b", "°F"),
    (rf"{_RING}Ж\b|{_DEGREE}ж[её]сткости", "°Ж"),
    (rf"{_RING}[ТT]\b|{_DEGREE}Т[её]рнера", "°Т"),
    (rf"{_DEGREE}dH\b", "°dH"),
    (rf"{_DEGREE}fH\b", "°fH"),
    (rf"(?:{_DEGREE}|%\s*)(?:Bx|[Bb]rix|[Бб]рикса?)\b", "°Bx"),
    (rf"{_DEGREE}цв(?:етн(?:ости)?)?\b\.?", "°цветности"),
    (r"угл\.?\s*град\b\.?|[º˚](?!\w)", "°"),
    (r"угл\.?\s*мин\b\.?", "′"),
    (r"угл\.?\s*с(?:ек)?\b\.?", "″"),
    (r"(?:ед(?:иниц[аы]?)?\.?\s*)?[pр][HН]\b(?:\s*(?:units?|ед\b\.?))?", "pH"),
    (r"(?:отн\.?\s*ед|дол[яи.]\s*ед(?:иницы)?|д\.\s?ед|дол[яи])\b\.?|^[-—–]$", "1"),
    (r"ед\.?\s*опт\.?\s*пл(?:отн(?:ости)?)?\b\.?|опт\.?\s*ед\b\.?|е\.\s?о\.\s?п\b\.?", "е.о.п"),
    (r"(?:дБ|dB)\s*(?:\([AА]\)|[AА]\b)", "дБА"),
    (r"ед\.?\s*(?:ЕМФ|NTU)\b", "ЕМФ"),
    (rf"(?:мм|mm){_MERCURY}", "mmHg"),
    (rf"(?:см|cm){_MERCURY}", "cmHg"),
    (rf"(?:мм|mm){_WATER}", "mmH2O"),
    (rf"(?:см|cm){_WATER}", "cmH2O"),
    (rf"[мm]{_WATER}", "mH2O"),
    (rf"млн{_INVERSE}", "ppm"),
    (rf"млрд{_INVERSE}", "ppb"),
    (rf"трлн{_INVERSE}", "трлн⁻¹"),
    (r"%\s*(?:\(\s*)?(?:[wm]/v|(?:масс?|вес|м)\.?/об?\.?)(?:\s*\))?", "%w/v"),
    (r"мг\s*%", "мг%"),
    (r"mg\s*%", "mg%"),
    (r"г\s*%", "г%"),
    (r"g\s*%", "g%"),
    # Soil laboratories do use megagrams. Elsewhere the capital is more often a spreadsheet's.
    (rf"Mg(?=/m{_CUBED}|/ha\b|[ ·](?:m|ha)(?:⁻|\^?-))", "t"),
    (rf"(?:[нНNH]\.?|н\. |норм\.?\s*)м{_CUBED}|N[mM]{_CUBED}|[мm]{_CUBED}{_NORMAL}", "Nm³"),
    (rf"(?:н\.?|норм\.?\s*)дм{_CUBED}|Ndm{_CUBED}|(?:дм{_CUBED}|л){_NORMAL}|норм\.?\s*л\b|Нл\b", "NL"),
    (rf"(?:н\.?|норм\.?\s*)см{_CUBED}|Ncm{_CUBED}|(?:см{_CUBED}|мл){_NORMAL}|нмл\b", "NmL"),
    (rf"(?:ст\.?\s*м|Sm){_CUBED}|м{_CUBED}{_STANDARD}", "Sm³"),
    (r"nm[³3](?![0-9])", "nm³"),
    (rf"(?:мкг|мкмоль|[µu]g|[µu]mol){_EQUIVALENT}", "ueq"),
    (rf"(?:мг|ммоль|м|mg|mmol){_EQUIVALENT}|mmolc\b", "meq"),
    (rf"(?:смоль|cmol){_EQUIVALENT}|cmol(?:c\b|\+)", "ceq"),
    (rf"(?:кг|кмоль|kg|kmol){_EQUIVALENT}", "keq"),
    (rf"(?:г|моль|g|mol){_EQUIVALENT}", "eq"),
)
PHRASES = [(re.compile(f"(?:{pattern})"), word) for pattern, word in _PHRASES]

_LENGTH = r"(?:мм|см|дм|км|м|mm|cm|dm|m)"
_SHARE = r"(?:%|‰|ppm|ppb|млн(?:⁻¹|-1)|дол[яи](?:\s*ед\b\.?)?)"
_AMOUNT = r"(?:м?к?г|мг|нг|м?моль|мкмоль|[kmnuµ]?g|[muµ]?mol)"
_PER = r"(?:[0-9]|(?:кг|г|т|л|мл|мкл|литр|грамм|тонну|час|сутки|год|kg|g|m?[lL]|[cd]?m|[сд]?м)(?![^\W\d²³]))"
# Other ways of writing the same thing, put into the order and the signs that the reader expects.
_REWRITINGS = (
    ("\u03bc", "\u00b5"),
    (r"[−‑]|(?<=\S)–", "-"),
    (r"[∙•]", "·"),
    (r"\\", "/"),
    (r"^\[(.*)\]$", r"\1"),
    (r"(?<=[0-9²³¹])[.,;]$|,$", ""),
    (rf"\b({_LENGTH}) ([23])(?=/|$)", r"\1\2"),
    # These words belong to the unit above the line: м³/ч (н.у.), моль/л экв.
    (rf"((?:м{_CUBED}|л))(/(?:ч|час|мин|с|сут|год))({_NORMAL}|{_STANDARD})$", r"\1\3\2"),
    (r"^(\w*моль)(/\w+)\s+(экв)\.?$", r"\1-\3\2"),
    (rf"\b(?:куб|cu)\.?\s*({_LENGTH})\b\.?|\b({_LENGTH})\.?\s*куб\b\.?", r"\1\2³"),
    (rf"\b(?:кв|sq)\.?\s*({_LENGTH})\b\.?|\b({_LENGTH})\.?\s*кв\b\.?", r"\1\2²"),
    (r"\b(тыс|млн|млрд)\.(?=[^\W\d])", r"\1. "),
    # ×10⁹/л, 10*9/L and 10E9/L, as analysers print them.
    (r"^[×xх*·]\s*(?=1)", ""),
    (r"(?<=[\s(])[xх]\s*(?=10)", "×"),
    (r"(?<![0-9.,])10(?:\*\*|\*(?=(?:[369]|12)\b)|[eEеЕ]\+?)(?=-?[0-9])", "10^"),
    (r"(?<![\w.,])1[eE]\+?(?=-?[0-9])", "10^"),
    (r"(?<![\w.,])10-(?=[0-9])", "10^-"),
    (rf"\s+(?:на|в|per)\s+(?={_PER})", "/"),
    (r"\b(pp[mb])v\b", r"\1 v/v"),
    (r"\b(pp[mb])w\b", r"\1 w/w"),
    (rf"^({FRACTION_WORD})[\s-]*(?:дол[яи]\s*,\s*)?({_SHARE})", r"\2 \1"),
    (rf"^({FRACTION_WORD})\s*д\.$", r"доля \1"),
    (r"^(отн|абс|rel|abs)\.?\s*%", r"% \1."),
    (r"([%‰]),?\s*(?=[^\W\d²³])", r"\1 "),
    # мгО2/дм3, mgKOH/g
    (rf"(?<![\w.])({_AMOUNT})-?(?!Па|Pa)(?=[A-ZАВСЕНКМОРТХ])", r"\1 "),
    # mPa.s, mg.L-1
    (r"(?<=[A-Za-z0-9])\.(?=(?:s|m|cm|[A-Za-z]+(?:-[0-9]|⁻))(?![\w.]*\.))(?<![dDbBfFwW]\.)", "·"),
    (r"(?<=Па)\.(?=[сc]\b)|(?<=Н)\.(?=м(?![³3^\w]))|(?<=Ом)\.(?=с?м\b)|(?<=Вт)\.(?=ч\b)", "·"),
)
_STRAY_LATIN = re.compile("(?<=[а-я])[aceopy]|[aceopy](?=[а-я])")
_COMPILED = [(re.compile(pattern), replacement) for pattern, replacement in _REWRITINGS]


def rewritten(text: str) -> str:
    text = _STRAY_LATIN.sub(lambda letter: letter[0].translate(TO_CYRILLIC), text)
    for pattern, replacement in _COMPILED:
        text = pattern.sub(replacement, text)
    return text
