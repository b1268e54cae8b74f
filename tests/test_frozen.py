"""Studies saved in each format keep opening whole. The files in frozen/ are never regenerated."""

import pandas as pd
import pytest

import mcimp
from tests.support import EXAMPLES, ROOT

FROZEN = ROOT / "tests" / "frozen" / "format-1"


@pytest.mark.parametrize("name", EXAMPLES)
def test_format_1_gives_the_same_ranking(name):
    right = pd.read_csv(FROZEN / f"{name}-scores.csv", dtype={"id": str}, index_col="id")
    result = mcimp.compare(FROZEN / f"{name}.xlsx")
    assert result.table["rank"].to_dict() == right.pop("rank").to_dict()
    pd.testing.assert_frame_equal(result.scores[right.columns], right, rtol=1e-7, check_dtype=False)
    assert not [note for note in result.notes if "passed over" in note or "not read" in note]


def test_format_1_keeps_its_planned_tasks_and_states():
    assert len(mcimp.load(FROZEN / "stern-tube.xlsx").tasks) == 5
    assert len(mcimp.load(FROZEN / "fishing-vessel.xlsx").states) == 18
