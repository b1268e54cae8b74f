"""The command line: what goes where, and what a mistake leaves behind."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.support import ROOT, expected, run

STUDY = ROOT / "examples" / "stern-tube.xlsx"


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_example_then_rank_as_a_process(tmp_path):
    assert run("example", "stern-tube", cwd=tmp_path).returncode == 0
    done = run("rank", "stern-tube.xlsx", cwd=tmp_path)
    assert done.returncode == 0 and done.stdout.startswith("Start with S")
    assert done.stdout.endswith("Written to stern-tube-ranking.xlsx\n") and "Note: " in done.stderr
    scores = pd.read_excel(
        tmp_path / "stern-tube-ranking.xlsx", "Priority list", index_col="ID", engine="openpyxl"
    ).Score
    assert scores.to_dict() == pytest.approx(expected("stern-tube")["score_default"].to_dict(), abs=1e-8)


@pytest.mark.parametrize(
    ("arguments", "top", "each"),
    [
        (["rank"], {"scheme"}, {"rank", "score", "class", "criticality"}),
        (["measures", "--only", "raw,natvig", "--time", "10"], set(), {"raw", "natvig"}),
        (["compare"], {"scheme", "schemes"}, {"rank", "ranks", "consensus_rank", "top_probability"}),
        (["simulate", "--histories", "3"], set(), {"fci", "deci", "dtci", "fci_se", "deci_se", "dtci_se"}),
    ],
)
def test_json_is_one_strict_object_and_writes_no_file(command, tmp_path, arguments, top, each):
    status, out, _ = command(*arguments, STUDY, "--json")
    found = strict(out)
    assert status == 0 and found["format"] == 1 and not list(tmp_path.iterdir())
    assert top | {"system", "components", "notes"} <= set(found) and each | {"id"} <= set(found["components"][0])
    assert ("scheme" in found) == ("rank" in found["components"][0]) == bool(top)


def test_column_set_and_failed(command):
    Path("a.csv").write_text("Unit,Life,Group,MTTR\nA,1,g,8760\nB,3,g,8760\nC,,,8760\n")
    columns = ["--column", "ID=Unit", "--column", "MTBF [years]=Life", "--column", "Redundancy group=Group"]
    _, out, _ = command("measures", "a.csv", *columns, "--set", "Missing values=worst", "--failed", "A", "--json")
    assert strict(out)["system"]["availability"] == pytest.approx(0.75 * 0.5)
    assert strict(command("measures", STUDY, "--top", "Gravity tanks", "--json")[1])["components"][1]["rrw"] == "inf"


def test_check_says_what_was_understood(command):
    status, out, _ = command("check", STUDY)
    assert status == 0 and "No problems found" in out and "Failure rate [per 1e6 h]" in out
    assert strict(command("check", STUDY, "--json")[1])["study"]["components"] == 10


def test_bad_input_lists_every_problem_and_writes_nothing(command, tmp_path):
    Path("bad.csv").write_text("ID,Cost,Safety\nA,cheap,3\nB,5,30\n")
    for name in ("check", "rank", "measures", "compare", "simulate"):
        status, out, err = command(name, "bad.csv")
        assert (status, out) == (2, "") and "bad.csv!B2: Cost 'cheap'" in err and "bad.csv!C3: Safety '30'" in err
    assert [path.name for path in tmp_path.iterdir()] == ["bad.csv"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["rank"], "Missing argument"),
        (["rank", "absent.xlsx"], "There is no file absent.xlsx"),
        (["rank", STUDY, "-o", "result.pdf"], "must end in one of .xlsx, .csv, .html"),
        (["rank", STUDY, "-o", "absent/result.xlsx"], "there is no folder"),
        (["rank", STUDY, "-o", STUDY], "is the input"),
        (["template", STUDY, "--from", STUDY, "--force"], "is the input"),
        (["rank", STUDY, "--set", "Seed"], 'has no "="'),
        (["rank", STUDY, "--scheme", "pannel"], "Did you mean 'panel'?"),
        (["measures", STUDY, "--only", "birnbam"], "Did you mean 'birnbaum'?"),
        (["measures", STUDY, "--time", "nan"], "not a number of hours"),
        (["measures", STUDY, "--times", "1:2"], "is not understood"),
        (["simulate", STUDY, "--histories", "0"], "out of range"),
        (["check", STUDY, "--failed", "P3"], "There is no component 'P3'"),
        (["check", STUDY, "--state", "port"], "no state 'port'"),
        (["example", "sterntube"], "Did you mean 'stern-tube'?"),
    ],
)
def test_wrong_calls(command, tmp_path, arguments, words):
    status, _, err = command(*arguments)
    assert status == 2 and words in err and not list(tmp_path.iterdir())


def test_a_result_that_is_open_in_excel_is_kept(command, tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError

    (target := tmp_path / "stern-tube-ranking.xlsx").write_text("as it was")
    monkeypatch.setattr(os, "replace", locked)  # as Windows answers
    status, _, err = command("rank", STUDY)
    assert status == 2 and "is open in Excel" in err
    assert list(tmp_path.iterdir()) == [target] and target.read_text() == "as it was"


def test_typing_is_not_written_over_unasked(command):
    Path("study.xlsx").write_text("typed")
    assert command("template")[0] == 2 and Path("study.xlsx").read_text() == "typed"
    assert command("template", "--force")[0] == 0 and Path("study.xlsx").read_bytes().startswith(b"PK")


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "pandas", "scipy", "numba", "oxidd", "matplotlib", "pymcdm"}),
        (["rank", STUDY], {"scipy", "numba", "matplotlib", "pymcdm"}),
    ],
)
def test_only_what_is_needed_is_loaded(tmp_path, arguments, unwanted):
    line = [sys.executable, "-X", "importtime", "-m", "mcimp", *arguments]
    report = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    loaded = {row.rpartition("|")[2].strip() for row in report.splitlines()}
    assert "mcimp.cli" in loaded and not loaded & unwanted
