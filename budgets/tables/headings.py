"""What the headings of columns mean, in Russian, Kazakh and English."""

import re
import unicodedata
from functools import lru_cache

from budgets.tables.cells import plain
from budgets.tables.grid import Cell

# Words are compared with every look-alike letter made Latin, so that Х is X and a word in two alphabets still reads.
_TWINS = str.maketrans("авсенкмортхуёі", "abcehkmoptxyei")

RESULT = (
    r"(result|value|reading|measured|measurement|found|observation|replicate|rep|determination"
    r"|analysis|content|concentration"
    r"|результат|значени|показани|измер|найден|наблюдени|определени|параллельн|повтор|анализ"
    r"|содержани|концентраци|массовая доля"
    r"|нәтиже|мән|өлше|анықтау|мөлшер)\w*( .*)?|[xycdw] ?i?"
)
ROW_NUMBER = (
    r"(no|n|nr|num|number|index|idx|id|i|row|#|номер|ном|п п|пп|р с|рет \w+|нөмір\w*"
    r"|unnamed 0)( (п п|пп|р с|опыта|измерения|строки))?"
)
DERIVED = (
    r"(mean|average|avg|difference|diff|range|sd|rsd|stdev|средн|разност|разниц|размах|расхождени"
    r"|ско|орташа|айырма)\w*( .*)?|(.* |[xy])(ср|средн\w+|mean|avg)"
)
# Whole labels alone: "Средняя проба" and "Total nitrogen" name samples.
FOOTER = (
    r"(arithmetic )?means?( value| result)?|average( value)?|avg|totals?|sum|median|std|std?\w* ?dev\w*|r?sd|cv"
    r"|count|min(imum)?|max(imum)?|variance|confidence .*|[xх] ?ср|ср(едн?)?( знач\w*)?|средн(ее|ие)( \w+){0,3}"
    r"|средний (результат|сигнал)|итого?|всего|сумма|медиана|(\w+ )?о?ско( \w+)?|дисперсия|доверительн.*"
    r"|ст\w* откл\w*|размах|мин(имум)?|макс(имум)?|количество|орташа( мән\w*)?|барлығы|жиыны|қосынды"
)
REFERENCE = r"(reference|ref|референт|опорн|эталон|арбитраж)\w*( .*)?"
NOTHING = r"нет|no|none|false|0|жоқ|ложь"


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().translate(_TWINS)


@lru_cache(maxsize=256)
def _pattern(names: str) -> re.Pattern[str]:
    return re.compile(names.translate(_TWINS))


def split_unit(cell: Cell) -> tuple[str, str]:
    """A heading's name, and the unit after its comma or in its brackets."""
    text = plain(cell)[:200]
    match = re.fullmatch(r"(.*?)\s*(?:[(\[]([^\d].*|1/.*)[)\]]|,\s*([^,]+)|(%))", text)
    if not match or not match[1] or match[1].strip().lower() == "u":
        return text, ""
    return match[1], (match[2] or match[3] or match[4]).strip()


def means(cell: Cell, names: str) -> bool:
    if not isinstance(cell, str):
        return False
    words = re.sub(r"[\W_]+", " ", _folded(split_unit(cell)[0].replace("#", "no"))).strip()
    return bool(words and _pattern(names).fullmatch(words))
