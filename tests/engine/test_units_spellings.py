"""Units as laboratories type them. Each factor follows from the units' definitions."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from budgets.engine import DocumentError
from budgets.engine.units import vocabulary
from budgets.engine.units.between import Conversion
from budgets.engine.units.spelling import parse_unit
from budgets.engine.units.vocabulary import AMBIGUOUS, SPELLINGS

# Spellings of one unit; another unit; and how many of that one it is.
SAME = [
    ("мг/дм³|мг/дм3|мг/л|mg/L|mg·L⁻¹|mg L-1|mg.L-1|мкг/см3|г/м³|мг/куб. дм|мг/дм куб.|мг на литр", "g/L", 1e-3),
    ("мг N/дм³|мгN/л|mg N L-1|mg/L as N|mg/L N|мг/дм³ (по азоту)|мг N-NH4/л|mg NO3-N/L", "мкг N/дм3", 1000),
    ("мгО2/дм3|мг О₂/дм³|мгО/л|mgO2/L|мг кислорода/л", "г O2/л", 1e-3),
    ("мг NO3/дм³|мг NO₃⁻/дм³|мг NO3-/л|мг нитратов/л", "mg/L NO3", 1),
    ("мг SO4 2-/л|мг SO₄²⁻/л|мг SO42-/л", "мг SO4/л", 1),
    ("мг KOH/г|мгКОН/г|mgKOH/g|мг КОН на 1 г|мг KOH/г масла", "г KOH/кг", 1),
    ("мг K/л|мг P/л|мг S/л|мг C/л|мг F/л|мг Mg/л|мг фенола/л|мг Cr(VI)/л", "мкг/л", 1000),
    ("°Ж|ºЖ|оЖ|град. Ж|мг-экв/дм³|мг·экв/л|мг экв/л|мг-экв./л|ммоль-экв/л|мэкв/л|meq/L|mval/l", "мкг-экв/дм³", 1000),
    ("н.|г-экв/л|моль-экв/дм³|моль(экв)/л", "°Ж", 1000),
    ("°dH", "°Ж", 0.35665),
    ("cmol(+)/kg|смоль(экв)/кг|cmolc/kg|мг-экв/100 г", "meq/kg", 10),
    ("мкСм/см|µS/cm|μS/cm|uS/cm|мксм/см|мкCм/cм", "мСм/м", 0.1),
    ("ЕМФ|NTU|FNU|ед. ЕМФ", "FTU", 1),
    ("КОЕ/100 мл|КОЕ/100см3|KOE/100 мл|CFU/100 mL|КОЕ в 100 мл", "КОЕ/дм³", 10),
    ("тыс. кл/мл|тыс.кл./см³|10³ кл/мл|кл/мкл|cells/µL", "кл/л", 1e6),
    ("10⁹/л|×10⁹/л|х10^9/л|10*9/L|10E9/L|10**9/l|тыс./мкл|10³/мм³|10⁹ кл/л", "1/мкл", 1000),
    ("фл|fL|мкм³", "л", 1e-15),
    ("пг|pg", "г", 1e-12),
    ("г/дл|g/dL|г/100 мл|% w/v|% (m/v)", "г/л", 10),
    ("ммоль/л|мМоль/л|mmol/l|мМ|mM|моль/м³", "мкмоль/л", 1000),
    ("Ед/л|ЕД/л|ед/л|ед./л|U/L|мЕд/мл", "мккат/л", 1 / 60),
    ("мкМЕ/мл|µIU/mL|uIU/ml|мМЕ/л|mIU/L|мкME/мл", "МЕ/л", 1e-3),
    ("мосм/кг|мОсм/кг|mOsm/kg|мОсм/кг H2O", "Осм/кг", 1e-3),
    ("сСт|cSt|сст|мм²/с|мм2/c|мм²/с при 40 °C", "м²/с", 1e-6),
    ("сП|сПз|cP|мПа·с|мПа*с|мПа с|мПа.с|mPa.s|mPas", "Па·с", 1e-3),
    ("ккал/кг|kcal/kg|Ккал/кг|кал/г", "кДж/кг", 4.1868),
    ("% масс.|%масс|% (масс.)|масс. %|мас.%|wt%|% w/w|% по массе|массовая доля, %|г/100 г|%", "г/т", 1e4),
    ("% об.|об.%|об. %|% (об.)|vol%|% v/v|% об./об.|мл/100 мл", "см³/м³", 1e4),
    ("% мол.|mol %|мольн. %|ат. %", "µmol/mol", 1e4),
    ("ppm|млн⁻¹|млн-1|ppmv|ррм", "ppb", 1000),
    ("‰|промилле|г/кг", "%", 0.1),
    ("мг/кг с.в.|мг/кг с. в.|мг/кг сухого вещества|mg/kg dw|mg/kg DM", "мкг/г сухой массы", 1),
    ("мг/нм³|мг/Нм3|mg/Nm³|мг/м³ (н.у.)|мг/м3 при н.у.|мг/норм. м³|мкг/ндм³", "г/нм3", 1e-3),
    ("°|град|град.|градусов|deg", "рад", 0.0174532925),
    ("°C|°С|оС|0С|℃|град. С|град. Цельсия|degC", "K", 1),
    ("°Т|°T|оТ|град. Тернера", "ºТ", 1),
    ("мм рт. ст.|мм.рт.ст.|mm Hg|mmHg", "Па", 133.322387),
    ("мм вод. ст.|mmH2O|кгс/м²", "Па", 9.80665),
    ("Бк/кг|Bq/kg|мБк/г", "пКи/кг", 27.027027),
    ("J/(kg K)|J/kg K|Дж/(кг·°С)|J kg-1 K-1", "кДж/(кг·К)", 1e-3),
    ("Н·м|Н м|N m|Н.м", "Дж", 1),
    ("г/м² сут|g m-2 d-1|г/(м2·сутки)", "мг/(м²·ч)", 1000 / 24),
    ("нм³/ч|м³/ч (н.у.)|м3/ч при н.у.|Nm3/h", "л/мин при н.у.", 1000 / 60),
    ("кг/м3 (20 °C)|кг/м³ при 20°С|кг/м3 20 °C|кг/м 3|кг/м³.|[кг/м³]|кг\\м3", "г/см³ при 20 °C", 1e-3),
    ("% меди|% сырого протеина|% олеиновой кислоты|% масc.|% от массы|% абс.|% СВ", "г/кг", 10),
    ("мг-N/л|mg-N/L|мг/л нитратного азота|мг азота аммония/л", "мг N/л", 1),
    ("ммоль/л экв.", "°Ж", 1),
    ("мкм/100 °C", "мкм/К", 0.01),
    ("Mg/m³|г/см³|т/м3", "кг/м³", 1000),
    ("усл. ед./мл|усл.ед./мл", "усл. ед./л", 1000),
]


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [(spelling, target, factor) for row, target, factor in SAME for spelling in row.split("|")],
)
def test_a_spelling_has_its_size(source, target, factor):
    assert Conversion.between(source, target).factor == pytest.approx(factor, rel=1e-5 if "dH" in source else 1e-8)
    assert Conversion.between(target, source).factor * Conversion.between(source, target).factor == pytest.approx(1)


@pytest.mark.parametrize(
    ("source", "target", "cause"),
    [
        ("V", "mg", "does not convert"),
        ("мл/м³", "мг/кг", "molar masses or densities"),
        ("µmol/mol", "mg/kg", "molar masses or densities"),
        ("% об.", "% масс.", "molar masses or densities"),
        ("ppmv", "г/т", "molar masses or densities"),
        ("мкм/м", "мг/кг", "does not convert"),
        ("мг N/дм³", "мг NO3/дм³", "different substances"),
        ("mg/L as N", "мг NO3/дм³", "different substances"),
        ("мг N-NO3/л", "mg/L NO3", "different substances"),
        ("мг/л нитратов", "мг N/л", "different substances"),
        ("м³/ч (н.у.)", "м³/ч", "temperature and the pressure"),
        ("mL/min STP", "mL/min", "does not convert"),
        ("% от ВПИ", "%", "does not convert"),
        ("мг/л 5", "мг/л", "cannot be read"),
        ("л/сут чел", "л/сут", "does not convert"),
        ("% P", "% P2O5", "different substances"),
        ("мг/кг сухого вещества", "мг/кг сырой массы", "bases"),
        ("мм²/с при 40 °C", "сСт при 100 °С", "temperatures"),
        ("кПа (изб.)", "кПа абс.", "different"),
        ("нм³", "м³", "temperature and the pressure"),
        ("мг/нм³", "мг/м³", "temperature and the pressure"),
        ("нм³", "ст. м³", "does not convert"),
        ("°Ж", "ммоль/л", "charge"),
        ("мг-экв/л", "мг/л", "does not convert"),
        ("кл/мл", "%", "does not convert"),
        ("кл/мл", "КОЕ/мл", "does not convert"),
        ("МЕ/л", "Ед/л", "does not convert"),
        ("lg КОЕ/г", "lg КОЕ/кг", "does not convert"),
        ("% отн.", "%", "does not convert"),
        ("% НКПР", "% об.", "does not convert"),
        ("град. цветности", "рад", "does not convert"),
        ("град. Энглера", "°", "does not convert"),
        ("т/км² месяц", "т/км²", "does not convert"),
        ("ppt", "ppb", "two ways"),
        ("мг%", "мг/л", "two ways"),
        ("mg/nm3", "mg/m3", "two ways"),
        ("нл/мин", "л/мин", "two ways"),
        ("Мг/дм³", "мг/дм³", "two ways"),
        ("Мпа", "Па", "two ways"),
        ("g/L K", "g/L", "two ways"),
        ("109/л", "1/л", "cannot be read"),
        ("КОЕ/мл x10^3", "КОЕ/мл", "cannot be read"),
        ("кл/мл (тыс.)", "кл/мл", "cannot be read"),
        ("мг/л (×10)", "мг/л", "cannot be read"),
    ],
)
def test_what_does_not_convert_is_refused_with_its_cause(source, target, cause):
    for pair in ((source, target), (target, source), (source, target)):
        with pytest.raises(DocumentError) as caught:
            Conversion.between(*pair)
        [problem] = caught.value.problems
        assert problem.code == "dimension"
        assert cause in problem.message.render()


def test_an_unknown_name_converts_to_itself():
    assert Conversion.between("яиц/10 л", "яиц/л").factor == pytest.approx(0.1)
    assert Conversion.between("ppt", "ppt") == Conversion.between("", "мг") == Conversion()


@pytest.mark.parametrize("word", ["гг", "кМ", "дас", "Гс", "Мрад", "Gs", "dH", "pK"])
def test_a_prefix_does_not_go_on_any_stem(word):
    assert parse_unit(word).unknown_names


def test_every_listed_spelling_and_every_advised_one_is_read():
    advised = [spelling for pair in AMBIGUOUS.values() for spelling in pair if "Кеттстофера" not in spelling]
    assert [word for word in (*SPELLINGS, *advised) if parse_unit(word).unknown_names] == []


_PIECES = [
    *"/·*()^-.,% 0123°×⁻¹³",
    "мг",
    "л",
    "N",
    "K",
    "10",
    "экв",
    "об.",
    "при",
    " as ",
    "NO3",
    "ед",
    "тыс",
    "lg",
    "½",
]


@settings(max_examples=500, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(_PIECES), max_size=10).map("".join) | st.text(max_size=12))
def test_any_text_is_read_or_refused(text):
    codes = set()
    try:
        assert Conversion.between(text, "мг/л").factor > 0
    except DocumentError as error:
        codes = {problem.code for problem in error.problems}
    assert codes <= {"dimension"}


def test_further_dimensions_replace_none_of_pints_units(caplog):
    vocabulary._registry.__wrapped__()
    assert not caplog.records
