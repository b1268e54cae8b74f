import json

import numpy as np
import pandas as pd
import pytest

import mcimp
from tests.support import noted, refusal, study

PLAIN = "ID|Cost|Safety|Spare wait\nA|100|2|10\nB|400|1|0\nC|200|4|40"


def test_the_six_coefficients_and_the_parts():
    result = mcimp.rank(mcimp.example("stern-tube"))
    right = {
        "repair_time": 12 / 168,
        "crew": 2 / 6,
        "maintainability": 24 / 1008,
        "spare_wait": 96 / 720,
        "cost": 5 / 60,
        "safety": 3 / 9,
    }
    assert result.coefficients.loc["P1", list(right)].to_dict() == pytest.approx(right)
    np.testing.assert_allclose(result.parts.sum(axis=1), result.table["score"])
    assert result.table["reason"]["S"].startswith("85 % of system downtime; ")
    assert "".join(result.table["class"]) == "AABBBBCCCC"


@pytest.mark.parametrize("cells", ["2|3|5", "20 %|30 %|50 %", "0,2|0,3|0,5"])
def test_weights_on_any_scale(cells):
    result = mcimp.rank(study(PLAIN, Schemes=f"Name|Cost|Safety|Spare wait\nmine|{cells}"))
    assert result.table["score"]["A"] == pytest.approx(0.2 * 0.25 + 0.3 * 0.5 + 0.5 * 0.25)


@pytest.mark.parametrize("method", ["weighted sum", "product", "topsis", "vikor"])
def test_a_weight_of_zero_leaves_the_criterion_out(method):
    zero = mcimp.rank(study(PLAIN), method=method, weights={"cost": 1, "safety": 2, "spare_wait": 0})
    assert zero.to_json() == mcimp.rank(study(PLAIN), method=method, weights={"cost": 1, "safety": 2}).to_json()


@pytest.mark.parametrize(("rule", "mtbf", "cost"), [("median", 200, 30), ("worst", 100, 80)])
def test_blanks_are_filled_in_and_marked(rule, mtbf, cost):
    result = mcimp.rank(
        study("ID|MTBF|MTTR|Cost|Crew\nA|100|1|10|\nB|200|1|30|\nC|900|1|80|\nD|0|1|n/a|", {"Missing values": rule})
    )
    row = result.table.loc["D"]
    assert (row["unavailability"], row["cost"], row["filled_in"]) == (pytest.approx(1 / (mtbf + 1)), cost, "mtbf, cost")
    assert "(filled in)" in row["reason"]
    assert noted(result, "no value at all were left out: Crew")
    assert [c["filled_in"] for c in json.loads(result.to_json())["components"] if c["id"] in "AD"].count([]) == 1


def test_blanks_can_be_refused():
    assert "Components!B3: Cost is blank" in refusal(study, "ID|Cost\nA|1\nB|", {"Missing values": "refuse"})


def test_mixed_kinds_of_failure_data():
    loaded = study(
        "ID|MTBF|Failure rate [per year]|Availability|MTTR\nA|990|||10\nB||8.76||10\nC|||0.9|10\nD|990|||10\nE||||10"
    )
    assert mcimp.measures(loaded).table["unavailability"].tolist() == pytest.approx([0.01, 10 / 1010, 0.1, 0.01, 0.01])


def test_redundancy_groups():
    loaded = study("ID|Unavailability|Redundancy group|Needed\nA|0.2|Fans|2\nB|0.2|fans|\nC|0.2|Fans|\nD|0.1||")
    assert mcimp.rank(loaded).system["unavailability"] == pytest.approx(1 - 0.896 * 0.9)


def test_no_failure_data_and_no_structure():
    result = mcimp.rank(study(PLAIN))
    assert list(result.weights.index) == ["spare_wait", "cost", "safety"]
    assert noted(result, "reliability is left out")
    assert "nothing to rank by" in refusal(mcimp.rank, study("ID|Age\nA|3"))


def test_own_columns_rank_and_ride_along():
    components = "ID|Condition [1-5]|Site|Criticality\nA|4|North|B\nB|1|South|A\nC||East|C"
    result = mcimp.rank(study(components, Criteria="Criterion|Direction\ncondition|lower"))
    assert result.table["score"].to_dict() == pytest.approx({"B": 1, "C": 0.4, "A": 0.25})
    assert result.table.loc["B", ["Site", "Criticality (own)"]].tolist() == ["South", "A"]
    assert result.table["filled_in"]["C"] == "Condition [1-5]"
    assert "Components!C2: Site 'North' is not a number" in refusal(study, components, Criteria="Criterion\nSite")


def test_a_safety_of_eight_is_class_a_and_subsystems_are_totalled():
    frame = pd.DataFrame(
        {"ID": list("ABCDE"), "Cost": [9, 8, 7, 6, 1], "Safety": [0, 0, 0, 0, 8], "Subsystem": list("xxyyy")}
    )
    result = mcimp.rank(frame, weights={"cost": 1})
    assert "".join(result.table["class"]) == "ABBCA"
    assert result.subsystems.loc[
        "y", ["components", "in_class_a", "best_rank", "total_score"]
    ].tolist() == pytest.approx([3, 1, 3, 14 / 9])


def test_safety_from_several_experts():
    result = mcimp.rank(study("ID|Safety\nA|1\nB|\nC|4", Safety_scores="ID|Deck|Engine|Office\nA|2|8|5\nB|3|3|"))
    assert result.table["safety"].to_dict() == {"A": 5, "C": 4, "B": 3}
    assert result.table["safety_spread"]["A"] == 3
    assert noted(result, "disagree by 3 points or more on the safety of A (2 to 8)")


def test_what_if_the_standby_pump_is_out():
    loaded = mcimp.example("stern-tube")
    result = mcimp.rank(loaded, failed="P2")
    assert result.system["unavailability"] == pytest.approx(0.0543228446 * 1.360785435)
    assert result.table["rank"]["P1"] < mcimp.rank(loaded).table["rank"]["P1"]


def test_a_failure_that_stops_the_system_is_said():
    assert noted(mcimp.rank(mcimp.example("stern-tube"), failed="C"), "With C failed, the system is down")


def test_every_measure_is_a_criterion():
    loaded = study("ID|MTBF|MTTR|Cost|Streams in|Redundancy group\nA|100|2|5|1|\nB|50|1|9|3|g\nC|70|4|2|2|g")
    table = mcimp.measures(loaded).table
    assert table.shape[1] == 25
    for name in table:
        right = table[name].round(12).rank(method="min", ascending=name == "cut_set_order")
        assert mcimp.rank(loaded, weights={name: 1}).table["rank"].to_dict() == right.to_dict(), name


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"scheme": "topsys"}, "Did you mean 'topsis'?"),
        ({"weights": {"cots": 1}}, "Did you mean 'cost'?"),
        ({"weights": {"cost": -1}}, "0 or more"),
        ({"weights": {"cost": 0}}, "Every weight is 0"),
        ({"weights": {"natvig": 1}}, "natvig is not available"),
        ({"weights": "ahp"}, "No judgement"),
        ({"method": "electre"}, "Use one of"),
        ({"failed": "Z"}, "no component 'Z'"),
        ({"state": "port"}, "no state 'port'"),
    ],
)
def test_wrong_calls(options, words):
    assert words in refusal(mcimp.rank, study(PLAIN), **options)
