import math

import numpy as np
import pytest
from scipy.optimize import brentq

import mcimp
from tests.support import noted, refusal, study

REPAIRED = "ID|MTBF|Repair time|Spare wait [days]|Cost\nA|1000|10|1|500\nB|400|0|0|20"


def test_long_run_and_given_time():
    assert mcimp.measures(study(REPAIRED)).table["unavailability"].tolist() == pytest.approx([10 / 1010, 0])
    q = mcimp.measures(study(REPAIRED), time=7).table["unavailability"]
    assert q.tolist() == pytest.approx([0.001 / 0.101 * (1 - math.exp(-0.101 * 7)), 0])


def test_spare_wait_as_downtime_and_annual_cost():
    table = mcimp.measures(study(REPAIRED, {"Spare wait is downtime": "yes", "Downtime cost per hour": 100})).table
    assert table["unavailability"]["A"] == pytest.approx(34 / 1034)
    assert table["annual_cost"].tolist() == pytest.approx([8760 / 1034 * 500 + 34 / 1034 * 8760 * 100, 8760 / 400 * 20])


def test_without_repair_times_q_is_failure_by_the_mission_time():
    result = mcimp.measures(study("ID|Failure rate [per year]\nA|0.5", {"Mission time": "2 years"}))
    assert result.system["unavailability"] == pytest.approx(1 - math.exp(-1))
    assert noted(result, "failing by 17,520 h")


def test_weibull_with_repair_at_a_time_says_that_it_is_approximate():
    assert noted(mcimp.measures(study("ID|Weibull shape|Weibull scale|MTTR\nA|2|100|5"), time=10), "approximate")


def test_curves_and_crossings():
    loaded = study("ID|Weibull shape|Weibull scale\nwear|3|1000\nrandom|1|3000")
    result = mcimp.measures(loaded, times=np.linspace(0, 2000, 9))
    for name in ("criticality", "vesely_fussell", "raw", "initial_importance"):
        np.testing.assert_allclose(result.curves[name].loc[750], mcimp.measures(loaded, time=750).table[name])
    crossing = result.crossings.set_index("measure").loc["criticality"]
    assert crossing["time"] == pytest.approx(brentq(lambda t: (t / 1000) ** 3 - t / 3000, 1, 2000))
    assert (crossing["rises"], crossing["falls"]) == ("wear", "random")


def test_curves_need_something_that_changes():
    assert "changes with time" in refusal(mcimp.measures, study("ID|Availability\nA|0.9"), times=[1, 2])
    assert "number of hours" in refusal(mcimp.measures, study(REPAIRED), time=-1)
