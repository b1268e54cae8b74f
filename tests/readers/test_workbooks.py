"""Workbooks as planners keep them, in each format."""

import io
import zipfile
from datetime import date, time, timedelta

import openpyxl
import pandas as pd
import pytest
import xlsxwriter

import mcimp
from mcimp import limits
from tests.support import EXAMPLES, convert, noted, refusal

FORMATS = ("xlsx", "xls", "ods")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def old_register(path):
    book = workbook(
        path,
        Cover=[["Prepared for the annual review"]],
        STRUCTURE=[["Inputs", "type", "NAME"], ["001; 1002", "Parallel", "Pumps"], ["Pumps, =A1+K1", "series", "Top"]],
        Assets=[
            [],
            [None, "Asset register"],
            [],
            [None, "Tag", "Area", None, "MTTR", "Availability", "Repair cost"],
            [None, 1, "Boiler", None, time(1, 30), 0.995, "=2*600"],
            [None, 1002, None, None, timedelta(hours=30), 0.9, "300"],
            [],
            [None, "=A1+K1", "Air", None, 1.25, 0.99, 0],
            [None, "Total", None, None, None, None, "=SUM(G5:G8)"],
        ],
    )
    sheet = book["Assets"]
    for cell, code in {"B5": "000", "E6": "[h]:mm", "E8": "h:mm", "F5": "0.0%", "G8": '#,##0.00 "zł"'}.items():
        sheet[cell].number_format = code
    sheet["B8"].data_type = "s"
    sheet.merge_cells("B2:G2")
    sheet.merge_cells("C5:C6")
    sheet.row_dimensions[6].hidden = True
    book.save(path)


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    for name in EXAMPLES:
        mcimp.template(folder / f"{name}.xlsx", study=mcimp.example(name))
    old_register(folder / "register.xlsx")
    workbook(folder / "faults.xlsx", List=[["ID", "Cost"], ["A", "=1/0"], [date(2024, 2, 1), 5], ["C", "=NA()"]])
    return folder


@pytest.fixture(scope="module", params=FORMATS)
def saved(request, originals, tmp_path_factory):
    """Each workbook after LibreOffice has opened, calculated and saved it."""
    paths = convert(sorted(originals.iterdir()), request.param, tmp_path_factory.mktemp(request.param))
    return {path.stem: path for path in paths}


def test_a_round_trip_through_libreoffice_changes_no_result(saved):
    for name in EXAMPLES:
        right, found = mcimp.compare(mcimp.example(name)), mcimp.compare(saved[name])
        pd.testing.assert_frame_equal(found.table, right.table, rtol=1e-12)
        pd.testing.assert_frame_equal(found.scores, right.scores, rtol=1e-12)
    simulated = (mcimp.simulate(s, histories=2).table for s in (saved["stern-tube"], mcimp.example("stern-tube")))
    pd.testing.assert_frame_equal(*simulated, rtol=1e-9)


def test_an_old_register(saved):
    loaded = mcimp.load(saved["register"])
    assert loaded.components.to_dict("index") == {
        "001": {"subsystem": "Boiler", "repair_time": 1.5, "availability": 0.995, "cost": 1200},
        "1002": {"subsystem": "Boiler", "repair_time": 30, "availability": 0.9, "cost": 300},
        "=A1+K1": {"subsystem": "Air", "repair_time": 30, "availability": 0.99, "cost": 0},
    }
    assert mcimp.measures(loaded).system["availability"] == pytest.approx(0.99 * (1 - 0.005 * 0.1))
    for words in ("1 hidden row, read like the rest: 6", "row 9 is a totals row", "Cover is no table"):
        assert noted(loaded, words)


def test_error_cells_and_ids_turned_into_dates_are_named(saved):
    message = refusal(mcimp.load, saved["faults"])
    for words in ("List!B2: Cost '#DIV/0!' is an error", "List!A3: ID '2024-02-01' is a date", "List!B4: Cost '#N/A'"):
        assert words in message


def test_a_workbook_is_known_by_its_content(saved, tmp_path):
    (misnamed := tmp_path / "register.csv").write_bytes(saved["register"].read_bytes())
    assert len(mcimp.load(misnamed).components) == 3


def test_a_workbook_cut_short(saved, tmp_path):
    (path := tmp_path / saved["register"].name).write_bytes(saved["register"].read_bytes()[:1500])
    assert "is damaged" in refusal(mcimp.load, path)


def test_a_formula_that_was_never_calculated(tmp_path):
    workbook(tmp_path / "empty.xlsx", List=[["ID", "Cost"], ["A", "=2*3"]])
    with xlsxwriter.Workbook(tmp_path / "zero.xlsx") as book:
        sheet = book.add_worksheet("List")
        sheet.write_row(0, 0, ["ID", "Cost"])
        sheet.write_row(1, 0, ["A", "=2*3"])
    for name in ("empty.xlsx", "zero.xlsx"):
        assert "List!B2: Cost '=2*3' is a formula that was never calculated" in refusal(mcimp.load, tmp_path / name)


def test_a_line_end_pasted_with_a_value(tmp_path):
    workbook(tmp_path / "a.xlsx", List=[["ID", "Cost"], ["P1_x000D_\n", "5_x000D_"]])
    assert mcimp.load(tmp_path / "a.xlsx").components["cost"].to_dict() == {"P1": 5}


def test_a_macro_enabled_workbook(originals, tmp_path):
    plain = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    with zipfile.ZipFile(originals / "stern-tube.xlsx") as old, zipfile.ZipFile(tmp_path / "a.xlsm", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(plain, b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"))
    assert mcimp.rank(tmp_path / "a.xlsm").table.index[0] == "S"


def archive(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as file:
        for name, content in members.items():
            file.writestr(name, content)
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.xlsx", b"", "is empty"),
        ("a.csv", b"\xef\xbb\xbf\r\n", "is empty"),
        ("a.xlsx", b"not a workbook", "is damaged or is not a workbook"),
        ("a.xlsx", archive(letter="Dear all"), "is damaged or is not a workbook"),
        ("a.xlsx", b"%PDF-1.7 ...", "is not a table"),
        ("a.csv", bytes(range(256)), "is not a table"),
        ("a.xls", b"<html><table></table></html>", "is a web page"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "protected by a password"),
        ("a.ods", archive(**{"META-INF/manifest.xml": "<manifest:encryption-data/>"}), "protected by a password"),
    ],
    ids=lambda value: "data" if isinstance(value, bytes) else value,
)
def test_a_file_that_cannot_be_read_gets_one_line(tmp_path, name, data, words):
    (tmp_path / name).write_bytes(data)
    message = refusal(mcimp.load, tmp_path / name)
    assert words in message and "\n" not in message


def test_a_missing_file_names_the_nearest(originals):
    assert "Did you mean 'register.xlsx'?" in refusal(mcimp.load, originals / "regster.xlsx")


def test_the_unpacked_size_is_limited(originals, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    assert "unpacks to over the limit" in refusal(mcimp.load, originals / "register.xlsx")
