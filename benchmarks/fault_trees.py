"""Industrial fault trees beside SCRAM: python benchmarks/fault_trees.py FOLDER [MODEL ...]

From the file to Q and four measures of every event, in a warm process, checking that the answers agree.
With --cut-sets, the numbers of minimal cut sets are checked against SCRAM's as well.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from timing import machine, peak_gb, ratio, timed

import mcimp

NAMES = {"birnbaum": "MIF", "criticality": "CIF", "raw": "RAW", "rrw": "RRW"}
APART = ("das9701", "nus9601")  # each takes longer than all the others together


def scram(model: Path, seconds: float, *options: str) -> ElementTree.Element | None:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.xml")
        # Python's own timeout polls, which would add up to 50 ms to SCRAM's time.
        if subprocess.run(["timeout", str(seconds), "scram", "--bdd", *options, model, "-o", report]).returncode:
            return None
        return next(
            e
            for _, e in ElementTree.iterparse(report, ["start" if "-l" not in options else "end"])
            if e.tag == ("sum-of-products" if "-l" not in options else "results")
        )


def solve(model: Path) -> mcimp.Measures | None:
    try:
        return mcimp.measures(model, only=NAMES)
    except mcimp.StudyError as error:
        print(error)
        return None


def check(result: mcimp.Measures, report: ElementTree.Element) -> None:
    """SCRAM prints six digits, and only the events of the cut sets that it was asked for."""
    (products,) = report.iter("sum-of-products")
    np.testing.assert_allclose(result.system["unavailability"], float(products.attrib["probability"]), rtol=1e-5)
    table = result.table
    for event in (e.attrib for e in report.iter("basic-event") if "MIF" in e.attrib):
        for ours, theirs in NAMES.items():
            if np.isfinite(table.at[event["name"], ours]):
                np.testing.assert_allclose(table.at[event["name"], ours], float(event[theirs]), rtol=1e-4, err_msg=ours)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("models", nargs="*")
    parser.add_argument("--cut-sets", action="store_true")
    parser.add_argument("--seconds", type=float, default=120, help="the most that SCRAM gets for one model")
    arguments = parser.parse_args()
    paths = [p for p in sorted(arguments.folder.glob("*.xml")) if p.stem in arguments.models or not arguments.models]
    machine()
    for path in (p for p in paths if p.stem not in APART):  # warm up
        solve(path)
    totals = np.zeros(2)
    for path in paths:
        theirs, report = timed(
            lambda p=path: scram(p, arguments.seconds, "--probability", "1", "--importance", "1", "-l", "1")
        )
        ours, result = timed(lambda p=path: solve(p))
        if result and report is not None:
            check(result, report)
        outcome = f"Q = {result.system['unavailability']:.6g}" if result else "refused"
        ratio(f"{path.stem}, {outcome}", ours, "SCRAM" + " (stopped)" * (report is None), theirs)
        if path.stem in APART:
            code = (
                f"import mcimp\ntry: mcimp.measures({str(path)!r}, only={list(NAMES)})\nexcept mcimp.StudyError: pass"
            )
            print(f"  peak memory {peak_gb(code):.2f} GB")
        else:
            totals += ours, theirs
        if result and arguments.cut_sets:
            count_cut_sets(path, arguments.seconds)
    if totals.any():
        ratio(f"All but {' and '.join(APART)}", totals[0], "SCRAM", totals[1])


def count_cut_sets(path: Path, seconds: float) -> None:
    try:
        count = mcimp.measures(path, only="cut_set_count").system["minimal_cut_sets"]
    except mcimp.StudyError as error:
        print(f"  {error}")
        return
    products = scram(path, seconds) if count < 5e6 else None  # SCRAM writes every one of them out
    assert products is None or int(products.attrib["products"]) == count
    print(f"  {count:,} minimal cut sets" + ", as SCRAM finds" * (products is not None))


if __name__ == "__main__":
    main()
