"""CSV and TSV files as Windows, Excel and maintenance systems write them."""

import pytest

import mcimp
from mcimp import limits
from tests.support import noted, refusal

ROWS = [
    ["ID", "Description", "MTBF [h]", "Cost"],
    ["001", "Pompa główna, żółta", "12000.5", "1500.75"],
    ["NA", 'Zawór 2"; śruba', "45000", "80"],
]


def text(delimiter=",", end="\n", rows=ROWS):
    def cell(value):
        value = value.replace(".", ",") if delimiter == ";" else value
        return '"' + value.replace('"', '""') + '"' if delimiter in value or '"' in value else value

    return "".join(delimiter.join(map(cell, row)) + end for row in rows)


@pytest.fixture
def load(tmp_path):
    def read(content, name="register.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return mcimp.load(tmp_path / name, **options)

    return read


def assert_clean(loaded):
    assert loaded.components.to_dict("index") == {
        name: {"description": words, "mtbf": float(mtbf), "cost": float(cost)} for name, words, mtbf, cost in ROWS[1:]
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250"])
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_delimiters_and_line_ends(load, encoding, delimiter, end):
    assert_clean(load(text(delimiter, end).encode(encoding), "register.tsv" if delimiter == "\t" else "register.csv"))


def test_a_western_code_page_is_guessed_aloud_and_can_be_overruled(load):
    data = "ID,Description,Cost\nK1,Kühler à côté,5\n".encode("cp1252")
    assert load(data).components["description"].tolist() == ["Kühler à côté"]
    assert noted(load(data), "cp1252")
    assert load(data, encoding="cp1250").components["description"].tolist() == ["Kühler ŕ côté"]


def test_one_damaged_byte_does_not_garble_the_rest(load):
    loaded = load(text().encode().replace(b"Pompa", b"P\xf6mpa"))
    assert loaded.components["description"].tolist() == ["P\ufffdmpa główna, żółta", ROWS[2][1]]
    assert noted(loaded, "damaged characters, the first in line 2")


@pytest.mark.parametrize(
    "content",
    [
        "sep=;\n" + text(";"),
        "sep=|\r\n" + text("|", "\r\n"),
        "Asset register\nPrinted 2025-01-03, page 1\n\n" + text(),
        text(end="\n\n"),
        text(rows=[["", *row[:2], "", *row[2:], ""] for row in ROWS]),
        text(rows=[row[::-1] for row in ROWS]),
        text() + "Total,,,1580.75\n",
        text() + ",,,1580.75\n",
        text() + ",,,\n,,,\n\nExported from the maintenance system\n",
        text(rows=[*ROWS[:2], ROWS[0], ROWS[2]]),
        text(rows=[["ID", "Description", "MTBF", "Cost"], ["", "", "[h]", "[EUR]"], *ROWS[1:]]),
        text(rows=[[" tag ", "DESCRIPTION", "mttf (Hours)", "Repair  cost"], *ROWS[1:]]),
        text().rstrip("\n"),
    ],
    ids=lambda content: None if "\n" not in content else "layout",
)
def test_layouts(load, content):
    assert_clean(load(content))


def test_a_point_between_thousands_is_asked_about_in_a_semicolon_file(load):
    assert "1.2 or 1200" in refusal(load, "ID;Cost\nA;1.200\nB;300\n")
    assert load("ID,Cost\nA,1.200\nB,300\n").components["cost"].tolist() == [1.2, 300]


def test_a_foreign_header_with_its_unit(load):
    loaded = load("Unit,Life\nA,2\n", columns={"ID": "Unit", "MTBF [years]": "life"})
    assert loaded.components.to_dict("index") == {"A": {"mtbf": 17520}}
    assert "Did you mean 'Life'?" in refusal(load, "ID,Life\nA,2\n", columns={"MTBF": "Lfe"})


def test_a_header_that_is_nearly_ours_gets_a_note(load):
    assert noted(load("ID,Cost,Repiar time\nA,1,2\n"), "'Repiar time' was not read as Repair time")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("ID,Cost\nA,1\nB,2\nA,3\n", "register.csv!A4: 'A' is also in register.csv!A2"),
        ("ID,MTTR,Repair time\nA,1,2\n", "register.csv!C1: 'Repair time' and 'MTTR' (register.csv!B1) both mean"),
        ("ID,Cost\nA,1\n,2\nB,5\n", "register.csv!A3: ID is blank"),
        ("ID,Description,Cost\nA,Pump,1\nB,Valve, main,2\n", "line 3: There are 4 cells under 3 headers"),
        ('ID,Description,Cost\nA,"Pump,1\nB,Valve,2\nC,Fan,3\n', "line 2: a quotation mark is never closed"),
        ("Unit,Cost\nA,1\n", '--column "ID=Your header"'),
        ("Unit,Cost\nA,1,2\n", "There is no column ID"),
        ("ID,Cost\n", "There are no components"),
        ("ID,MTBF,Failure rate\nA,1000,0.5\n", "C2: Failure rate '0.5' disagrees with the MTBF"),
        ("ID,Weibull shape\nA,2\n", "B2: Weibull shape '2' has no Weibull scale"),
    ],
)
def test_mistakes(load, content, words):
    assert words in refusal(load, content)


@pytest.mark.parametrize(
    ("limit", "words"), [("ROWS", "rows"), ("COLUMNS", "columns"), ("CELLS", "cells"), ("FILE_BYTES", "MB")]
)
def test_limits(load, monkeypatch, limit, words):
    monkeypatch.setattr(limits, limit, 2)
    message = refusal(load, text())
    assert "limit" in message and words in message


def test_a_folder_with_tables_in_any_letter_case(tmp_path):
    (tmp_path / "COMPONENTS.csv").write_text("ID;Unavailability\nA;0,1\nB;0,2\n")
    (tmp_path / "structure.tsv").write_text("name\ttype\tinputs\nTop\t parallel\tA; B\n")
    (tmp_path / "Conections.csv").write_text("From,To\nIN,A\n")
    result = mcimp.measures(tmp_path, only="birnbaum")
    assert result.system["unavailability"] == pytest.approx(0.02)
    assert noted(result, "If it is the Connections table, rename it")
