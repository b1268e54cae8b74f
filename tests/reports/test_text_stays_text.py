"""What a user typed is never taken for a formula, a link or markup."""

import csv
from xml.etree import ElementTree

import openpyxl
import pandas as pd

import mcimp

TEXTS = ["=A1+K1", "+1+2", "-A1", "@SUM(A1)", "{=A1}", "[bold red]x[/]", "<b>x</b>", "mailto:x", "\x1b[2Jx"]
FRAME = pd.DataFrame({"ID": TEXTS, "Description": TEXTS, "Subsystem": TEXTS, "Cost": range(9), "=B2": TEXTS})


def test_in_workbooks(tmp_path):
    mcimp.compare(FRAME).to_excel(tmp_path / "result.xlsx")
    mcimp.template(tmp_path / "study.xlsx", study=FRAME)
    for name in ("result.xlsx", "study.xlsx"):
        cells = [cell for sheet in openpyxl.load_workbook(tmp_path / name) for row in sheet for cell in row]
        typed = [cell for cell in cells if cell.value in (*TEXTS, "=B2")]
        assert {cell.value for cell in typed} >= set(TEXTS[:-1])
        assert all(cell.data_type == "s" and not cell.hyperlink for cell in typed)
        assert {cell.parent.title for cell in cells if cell.data_type == "f"} <= {"What-if"}
    assert mcimp.load(tmp_path / "study.xlsx").components.index.tolist() == TEXTS


def test_in_svg():
    assert "<b>x</b>" in "".join(ElementTree.fromstring(mcimp.rank(FRAME).to_svg()).itertext())


def test_in_csv(tmp_path):
    mcimp.rank(FRAME).to_csv(path := tmp_path / "result.csv")
    cells = [cell for row in csv.reader(path.read_text(encoding="utf-8-sig").splitlines()) for cell in row]
    assert "'=A1+K1" in cells and not [cell for cell in cells if cell.startswith(tuple("=+-@"))]


def test_in_a_notebook():
    assert "&lt;b&gt;x&lt;/b&gt;" in (html := mcimp.rank(FRAME)._repr_html_()) and "<b>" not in html


def test_in_the_terminal(command, tmp_path):
    mcimp.template(tmp_path / "list.xlsx", study=FRAME)
    status, out, err = command("rank", "list.xlsx")
    assert status == 0 and "[bold red]x[/]" in out and "\x1b" not in out + err
