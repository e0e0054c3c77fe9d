import datetime
import io
import json
from pathlib import Path

import pytest
from django.core.management import call_command
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from budgets.display.studies.documents import document_of_table
from budgets.display.studies.registry import TABLES
from budgets.engine import DocumentError
from budgets.engine.document.validation import parse_document
from budgets.evidence import layouts
from budgets.tables import writing
from budgets.tables.grid import AmbiguousError
from budgets.tables.reading import read_table
from budgets.web.downloads import table_download
from tests.documents import case
from tests.evidence.workbooks import ods, xlsx, zipped

PAIRS = {"pairs": [[1.3, 1.25], [-0.5, 0.002], [1234.5, 1210.0], [0.57, 0.53]]}
RUSSIAN = "Проба;Результат 1, мг/кг;Результат 2, мг/кг\nа;1,30;1,25\nб;−0,5;2×10⁻³\nв;1 234,5;1\u00a0210\nг;0,57;0,53\n"
FLOAT = 'office:value-type="float" office:value="{}"'


def read(kind, content, **options):
    document = document_of_table(content.encode() if isinstance(content, str) else content, kind, {}, options)
    return {key: document[key] for key in TABLES[kind].keys if key in document}


def faults(kind, content, **options):
    with pytest.raises(DocumentError) as caught:
        read(kind, content, **options)
    return [problem.path or problem.code for problem in caught.value.problems]


@pytest.mark.parametrize(
    "content",
    [
        RUSSIAN,
        RUSSIAN.encode("utf-8-sig"),
        RUSSIAN.replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
        RUSSIAN.encode("utf-16-le"),
        RUSSIAN.replace("−", "-").replace("2×10⁻³", "2,0Е-03").encode("cp1251"),
        "Үлгі;1-НӘТИЖЕ;2-нәтиже\nә;1,3;1,25\nғ;-0,5;0,002\nқ;1234,5;1210\nң;0,57;0,53\nОрташа;309;303".encode("kz1048"),
        "1.3,1.25\n-0.5,2e-3\n1234.5,1210\n0.57,0.53",
        '"x2","Х1"\n"1,25","1,3"\n"0,002","-0,5"\n"1210","1234,5"\n"0,53","0,57"',
        "1,3 1,25\n-0,5 0,002\n1234,5 1210\n0,57 0,53",
        "1;1,3;1,25\n2;-0,5;0,002\n3;1234,5;1210\n4;0,57;0,53",
        "Таблица 2. Результаты определений;;;\nПротокол №;15;;\n;;;\n№ п/п;Cd;Cd (повтор);Среднее\n;мг/кг;мг/кг;\n"
        "1;1,3;1,25;1,275\n;;;\n2;-0,5;0,002;#DIV/0!\n3;1234,5;1210;1222\n4;0,57;0,53;0,55\n"
        "Среднее значение;309;303;\nСКО;617;605;\n\nИсполнитель: аналитик;;;",
        "Проба;1;2\nа;1,3;1,25\nб;-0,5;0,002\nв;1.234,5;1210\nМинеральная вода;0,57;0,53",
        xlsx(
            [],
            [
                ["Отчет"],
                [],
                [None, "D1", "D2"],
                [None, "1,3", 1.25],
                [None, -0.5, 0.002],
                [None, 1234.5, "'1210"],
                [None, 0.57, 0.53],
            ],
        ),
        ods(
            *(("", *((FLOAT.format(x), "…") for x in pair)) for pair in PAIRS["pairs"]),
            ('table:number-rows-repeated="1048000"', ('table:number-columns-repeated="16000"', "")),
        ),
        (Path(__file__).parent / "made-up-pairs.xls").read_bytes(),
    ],
    ids=range(15),
)
def test_an_untidy_file_gives_what_a_clean_one_does(content):
    assert read("duplicates", content) == PAIRS


@pytest.mark.parametrize(
    "content",
    [
        "10,1\n10,4\n9,8",
        "Cd, мг/л\n10,1\n10,4\n9,8\n",
        "10,1; 10,4; 9,8",
        "10.1, 10.4, 9.8",
        "10,1 10,4 9,8",
        "n,value\n1,10.1\n2,10.4\n3,9.8",
        'Дата,Результат\n3 апреля 2025 г.,10.1\n"Apr 4, 2025",10.4\n2025 ж. 5 сәуір,9.8',
    ],
)
def test_one_series(content):
    assert read("replicates", content) == {"values": [10.1, 10.4, 9.8]}


@pytest.mark.parametrize(
    "content",
    [
        "Recovery\n0.9\n1.05",
        "90%\n105 %",
        "Извлечение, %\n90\n105",
        xlsx([["Recovery, %"], [0.9], [1.05]], formats={"A2": "0%", "A3": "0.0%"}),
        xlsx([["R, %"], [90], [105]], formats={"A2": '0"%"'}),
    ],
    ids=range(5),
)
def test_recoveries_in_per_cent(content):
    assert read("recovery", content) == {"values": [0.9, 1.05]}


@pytest.mark.parametrize(
    ("kind", "content", "keys"),
    [
        ("anova", "День;Результат\n1;5,1\n;5,2\n2;5,4\n2;5,3", {"groups": [[5.1, 5.2], [5.4, 5.3]]}),
        ("anova", "День 1;День 2\n5,1;5,4\n5,2;5,3\n5;", {"groups": [[5.1, 5.2, 5], [5.4, 5.3]]}),
        ("anova", "Серия;x1;x2\nА;5,1;5,2\nБ;5,4;5,3", {"groups": [[5.1, 5.2], [5.4, 5.3]]}),
        ("comparison", "a,b\n1.5,2.5\n1.7,2.7\n,2.6", {"a": {"values": [1.5, 1.7]}, "b": {"values": [2.5, 2.7, 2.6]}}),
        ("calibration", "У;Х, мг/л\n0,1;1\n0,2;2", {"points": [[1, 0.1], [2, 0.2]]}),
        ("calibration", "1;0,1\n2;0,2\n3;0,3", {"points": [[1, 0.1], [2, 0.2], [3, 0.3]]}),
        ("calibration", "№;Концентрация;A1;A2\n1;1;0,1;0,11\n2;2;0,2;", {"points": [[1, 0.1], [1, 0.11], [2, 0.2]]}),
        ("calibration", "series,x,y\nA,1,0.1\nB,1,0.3\nA,2,0.2", {"calibrations": [[[1, 0.1], [2, 0.2]], [[1, 0.3]]]}),
        ("level", "Образец;Среднее;sR\nA;2,3;0,29\nB;12,1;0,56", {"points": [[2.3, 0.29], [12.1, 0.56]]}),
        ("sampling", "Target,S1A1,S2A1,S1A2,S2A2\nA,10,30,20,40", {"targets": [[[10, 20], [30, 40]]]}),
        ("sampling", "Объект;Проба;Анализ 1;Анализ 2\nA;1;10;20\n;2;30;40", {"targets": [[[10, 20], [30, 40]]]}),
        ("sampling", "target,sample,value\nA,1,10\nA,2,30\nA,1,20\nA,2,40", {"targets": [[[10, 20], [30, 40]]]}),
        (
            "proficiency",
            "ASSIGNED,result,s_R,participants,sigma_pt,u_lab\n81,83,8.1,31,5,",
            {"rounds": [{"result": 83, "assigned": 81, "s_R": 8.1, "participants": 31, "sigma_pt": 5}]},
        ),
        (
            "proficiency",
            "Результат;Приписанное значение;u_assigned;u(lab)\n83;81;1,5;2",
            {"rounds": [{"result": 83, "assigned": 81, "u_assigned": 1.5, "u_lab": 2}]},
        ),
    ],
)
def test_the_shapes_of_tables(kind, content, keys):
    assert read(kind, content) == keys


@pytest.mark.parametrize("text", ["<0,01", "н/о", "-", "1,2о", "#Н/Д", "ошибка", "около 10,1", "1,2,3"])
@pytest.mark.parametrize("row", [2, 3, 4])
def test_what_is_not_a_number_is_refused_with_its_cell(text, row):
    lines = ["Результат;", "10,1;", "10,4;"]
    lines.insert(row - 1, text + ";")
    assert faults("replicates", "\n".join(lines)) == [f"A{row}"]


@pytest.mark.parametrize(
    ("kind", "content", "named"),
    [
        ("replicates", "<0,01\n10,1\n10,4", ["A1"]),
        ("replicates", "90 %\n0,95", ["A2"]),
        ("duplicates", "D1;D2\n1,3;\nн/о;1,2\n1;2", ["A3", "B2"]),
        ("duplicates", "D1,D2\n1,30,1,25\n0,57,0,53", ["C2"]),
        (
            "replicates",
            xlsx([["x"], [1.5], ["#DIV/0!"], [datetime.date(2025, 1, 5)], ["=A2*2"], [True], [2]]),
            ["A3", "A4", "A5", "A6"],
        ),
        (
            "replicates",
            ods(
                ("", (FLOAT.format(1), "")),
                ("", ('office:value-type="string" office:string-value=""', "#DIV/0!")),
                ("", (FLOAT.format(2), "")),
            ),
            ["A2"],
        ),
        ("replicates", 'x;note\n1,5;"open\n1,6;a\n1,7;b', ["syntax"]),
        ("replicates", b"%PDF-1.7\n\0\1", ["syntax"]),
        ("replicates", zipped("a.txt", "1"), ["syntax"]),
        ("replicates", zipped("content.xml", " " * (61 * 2**20)), ["limit"]),
        ("replicates", ods(('table:number-rows-repeated="999999999"', (FLOAT.format(1), ""))), ["limit"]),
        ("replicates", b"1\n" * (10 * 2**20 + 1), ["limit"]),
    ],
    ids=range(12),
)
def test_refused_tables(kind, content, named):
    assert faults(kind, content) == named


@pytest.mark.parametrize(
    ("kind", "content", "option", "answer", "keys"),
    [
        ("replicates", "x;\n987.5;\n1,234;", "marks", "thousands", {"values": [987.5, 1234]}),
        ("replicates", "x;\n0.5;\n1,234;", "marks", "decimal", {"values": [0.5, 1.234]}),
        ("control", "Date;Result\n03/04/25;1,5\n05/04/25;2", "dates", "dmy", {"values": [1.5, 2]}),
        ("replicates", "1,15\n2,17\n3,16", "delimiter", "comma", {"values": [15, 17, 16]}),
        ("replicates", "x\n1.1\n1.2\n1.6\n\n1.3", "footer", "skip", {"values": [1.1, 1.2, 1.6]}),
        ("replicates", "около 10,1\n10,4\n10,2", "header", "1", {"values": [10.4, 10.2]}),
        ("replicates", "Cd;Pb\n1,5;7\n2,5;8", "columns", "-,value", {"values": [7, 8]}),
        ("anova", "1,5;1,6\n2,5;2,6", "groups", "rows", {"groups": [[1.5, 1.6], [2.5, 2.6]]}),
        ("replicates", xlsx([[1.5], [2]], [[3.5], [4]]), "sheet", "Лист2", {"values": [3.5, 4]}),
    ],
    ids=range(9),
)
def test_what_is_ambiguous_is_asked_about(kind, content, option, answer, keys):
    with pytest.raises(AmbiguousError) as caught:
        read(kind, content)
    assert (caught.value.question.option, read(kind, content, **{option: answer})) == (option, keys)


@pytest.mark.parametrize(
    "text",
    [
        "03.04.2025",
        "3.4.25",
        "2025-04-03",
        "2025/04/03 10:30",
        "03.04.2025 г.",
        "3-Apr-25",
        "April 3rd, 2025",
        "3 сәуір 2025",
        "45750",
        "20250403",
        "03/04/2025",
    ],
)
def test_spellings_of_a_date(text):
    rows = read_table(f"Дата;Результат\n{text};1,5\n25/04/2025;2".encode(), layouts.QC_RESULTS, {}).rows
    assert [row["date"] for row in rows] == ["2025-04-03", "2025-04-25"]


_CASES = (
    "replicates-with-outlier",
    "quam-a4-duplicates",
    "anova-unequal-days",
    "quam-a5-calibration",
    "level-quam-a6",
    "sampling-nitrate-in-lettuce",
    "proficiency-scores",
)
_EXPORTED = [
    (study["kind"], TABLES[study["kind"]].from_study(parse_document(study))) for study in map(case, _CASES)
] + [
    ("recovery", [{"value": 1.234}, {"value": 0.9}]),
    ("replicates", [{"value": 1.234}, {"value": 500}, {"value": 2.5}, {"value": 3.5}]),
    ("control", [{"date": "2025-03-04", "label": '=1+1; "а"', "value": -1e-7}, {"value": 2, "left_out": "@пролито"}]),
    ("calibration", [{"series": "1", "x": 1, "y": 0.5}, {"series": "2", "x": 2, "y": 1.5}]),
    (
        "proficiency",
        [
            {
                "date": "2025-03-04",
                "provider": "П",
                "label": "Р",
                "result": 5,
                "assigned": 4,
                "s_R": 0.5,
                "participants": 9,
            }
        ],
    ),
]


@pytest.mark.parametrize("language", ["ru", "kk", "en"])
@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize(("kind", "rows"), _EXPORTED, ids=[kind for kind, _rows in _EXPORTED])
def test_an_export_imports_again(kind, rows, extension, language):
    shape = TABLES[kind]
    with translation.override(language):
        content = table_download(
            writing.Export(shape.columns(rows), rows, "мг/дм³" * (kind != "recovery")), "t", extension
        ).content
    assert shape.rows_of(read_table(content, shape.layout, {}), {}) == rows


def test_the_command_takes_a_table(tmp_path):
    (good := tmp_path / "a.csv").write_text(
        "\n".join(f"{a};{b}".replace(".", ",") for a, b in case("quam-a4-duplicates")["pairs"])
    )
    (bad := tmp_path / "b.csv").write_text("a;b\n0.5;1,234\n1.5;1.6")
    with pytest.raises(SystemExit):
        call_command(
            "evaluate",
            "--json",
            "--as",
            "duplicates",
            "--set",
            "relative=true",
            str(good),
            str(bad),
            stdout=(out := io.StringIO()),
        )
    first, second = map(json.loads, out.getvalue().splitlines())
    assert first["u"] == pytest.approx(0.27033, abs=1e-5)
    assert (second["errors"][0]["path"], "--read marks=decimal" in second["errors"][0]["message"]) == ("B2", True)


_PIECES = [
    *'\n\n\n;;,,\t "1120.%-',
    "1,5",
    "2.5",
    "x",
    "y",
    "Среднее",
    "дата",
    "н/о",
    "01.02.2025",
    "3/4/5",
    "group",
    "1e999",
    "\ufeff",
]


@settings(max_examples=1500)
@given(st.sampled_from(list(TABLES)), st.lists(st.sampled_from(_PIECES), max_size=30).map("".join))
def test_any_text_gives_a_table_or_a_fault_that_can_be_worded(kind, text):
    try:
        keys = read(kind, text)
    except DocumentError as error:
        keys = error.as_data()
    assert json.dumps(keys, allow_nan=False)


_NUMBERED = "№;Результат\n1;10,1\n2;10,2\n3;10,6\n"
_ROUND = {"result": 11.5, "assigned": 10, "u_assigned": 0.2}


@pytest.mark.parametrize(
    ("kind", "content", "keys"),
    [
        *(
            ("replicates", content, {"values": [10.1, 10.2, 10.6]})
            for content in (
                _NUMBERED + "Среднее;10,3\nСКО;0,26\nПолуширина;0,65",
                _NUMBERED + "X̄;10,3\nSr;0,02",
                _NUMBERED.replace("\n", "\n1;2\n", 1),
                _NUMBERED.replace("№;Результат", "Измерение;Cd, мг/кг"),
                "Результат;Причина исключения\n10,1;-\n10,2;нет\n10,6;\n15;пролито",
                "№;X1;X2;X3;Среднее;СКО\n1;10,1;10,2;10,6;10,3;0,26",
            )
        ),
        (
            "anova",
            "День;Повтор;Результат\n1;1;10,1\n1;2;10,3\n2;1;10,5\n2;2;10,7",
            {"groups": [[10.1, 10.3], [10.5, 10.7]]},
        ),
        (
            "anova",
            "Повтор;День 1;День 2\n1;1,5;2,5\n2;1,6;2,6\n3;1,7;2,7",
            {"groups": [[1.5, 1.6, 1.7], [2.5, 2.6, 2.7]]},
        ),
        ("duplicates", "Проба;Результат;\n;1;2\nА;1,5;1,6\nБ;2,5;2,6", {"pairs": [[1.5, 1.6], [2.5, 2.6]]}),
        ("duplicates", "Проба;X1;X2\nK;1,1;1,2\nM;3,1;3,3\nN;4;4,6", {"pairs": [[1.1, 1.2], [3.1, 3.3], [4, 4.6]]}),
        ("calibration", "x;0,1;0,3;0,5\ny;0,02;0,08;0,13", {"points": [[0.1, 0.02], [0.3, 0.08], [0.5, 0.13]]}),
        (
            "calibration",
            "x;y1;y2;y ср\n0,1;1;1,2;1,1\n0,3;3;3,2;3,1",
            {"points": [[0.1, 1], [0.1, 1.2], [0.3, 3], [0.3, 3.2]]},
        ),
        (
            "comparison",
            "Проба;Референтный метод;Наш метод\n1;10;10,5\n2;10,1;10,6\n3;9,9;10,4",
            {"a": {"values": [10.5, 10.6, 10.4]}, "b": {"values": [10, 10.1, 9.9]}},
        ),
        (
            "sampling",
            "Объект;Проба;Анализ;Результат\nA;1;1;10\nA;1;2;20\nA;2;1;30\nA;2;2;40",
            {"targets": [[[10, 20], [30, 40]]]},
        ),
        (
            "proficiency",
            "Результат;Приписанное значение;U приписанного значения (k=2)\n11,5;10;0,4",
            {"rounds": [_ROUND]},
        ),
        ("proficiency", "Result;Assigned, mg/L;u_assigned, %\n11,5;10;2", {"rounds": [_ROUND]}),
        ("level", "x, %;u, %\n2,3;0,29\n12;0,56", {"points": [[2.3, 0.29], [12, 0.56]]}),
    ],
)
def test_what_only_looks_like_data_is_not_taken_for_it(kind, content, keys):
    assert read(kind, content) == keys


@pytest.mark.parametrize(
    ("kind", "content", "option"),
    [
        ("replicates", _NUMBERED + "Аттестованное значение;10", "footer"),
        ("replicates", "Результат\n10,1\n10,2\n10,6\n10,3\n0,26", "footer"),
        ("calibration", "x;y\n1;2\n0,5;1,1\n2;3,9", "numbering"),
        ("calibration", "C;A1;A2;S\n0,1;0,028;0,030;0,001\n0,3;0,08;0,09;0,01", "columns"),
        ("level", "Уровень;Cd, мг/л;СКО\n1;0,5;0,1\n2;5,5;0,2\n3;9,5;0,3", "columns"),
        ("level", "x;U\n1;0,1\n5;0,2", "k"),
        ("level", "x;u, %\n1;10\n5;4", "relative"),
        ("control", "Дата;Концентрация ОК;Получено\n01.02.2025;10;10,2\n02.02.2025;10;9,9", "columns"),
        ("duplicates", "Навеска 1, г;Навеска 2, г;Cd I;Cd II\n1,01;1,02;5,5;5,6\n1,03;1,0;7,5;7,6", "columns"),
        ("proficiency", "Round,Lab,Pb found,Assigned,u assigned\nA,17,10.5,10,0.2", "columns"),
        ("recovery", "Проба;Найдено, мг/кг\nA;1,9\nB;1,95", "columns"),
    ],
)
def test_a_doubtful_reading_is_never_chosen_in_silence(kind, content, option):
    with pytest.raises(AmbiguousError) as caught:
        read(kind, content)
    assert caught.value.question.option == option


def test_columns_in_different_units_are_refused():
    assert faults("duplicates", "X1, мг/л;X2, мкг/л\n1,5;1500\n2,5;2500") == ["invalid"]
