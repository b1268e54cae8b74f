import datetime

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import mcimp
from tests.support import noted, refusal, study

COMPONENTS = "ID|Cost|Safety|Spare wait|Repair time\nA|1|5|3|2\nB|4|2|1|9"
HEADER = "Expert|More important|Less important|Times\n"


def judged(rows, **tables):
    return mcimp.rank(study(COMPONENTS, Judgements=HEADER + rows, **tables), scheme="ahp")


def test_inconsistency_is_flagged_with_its_mend():
    result = judged("|cost|safety|9\n|safety|spare wait|9\n|cost|spare wait|9")
    assert result.weights["cost"] == pytest.approx(0.7785, abs=1e-4)
    assert result.scheme["consistency_ratio"] > 0.5
    assert noted(result, "would bring the ratio to 0.00")
    assert noted(result, "random indices of 2005")


def test_the_judgement_most_at_odds_is_named():
    truth = np.array([8, 4, 2, 1, 1])
    matrix = np.triu(truth[:, None] / truth)
    matrix[1, 3] = 1 / 4
    (warning, _) = mcimp.ahp_weights(
        pd.DataFrame(np.where(matrix, matrix, np.nan), list("abcde"), list("abcde"))
    ).attrs["notes"]
    assert "Most at odds is 'd' over 'b', 4 times: 'b' over 'd', 4 times," in warning


@pytest.mark.parametrize("seed", range(5))
def test_completion_finds_the_least_eigenvalue(seed):
    random, n = np.random.default_rng(seed), 6
    logs, gaps = np.triu(random.uniform(-2, 2, (n, n)), 1), ([0, 0, 1, 2, 3], [2, 5, 4, 4, 5])

    def eigenvalue(missing):
        logs[gaps] = missing
        return np.linalg.eigvals(np.exp(logs - logs.T)).real.max()

    least = minimize(eigenvalue, np.zeros(5)).fun
    logs[gaps] = np.nan
    assert mcimp.ahp_weights(np.exp(logs - logs.T)).attrs["consistency_ratio"] == pytest.approx(
        (least - n) / 5 / 1.25, abs=1e-8
    )


def test_sixteen_criteria():
    truth = np.linspace(1, 9, 16)
    assert mcimp.ahp_weights(truth[:, None] / truth).tolist() == pytest.approx(truth / truth.sum())


def test_experts_are_combined_by_geometric_mean():
    scheme = judged("one|cost|safety|8\ntwo|safety|cost|2").scheme
    assert scheme["weights"] == pytest.approx({"cost": 2 / 3, "safety": 1 / 3})
    assert scheme["experts"]["one"]["weights"]["cost"] == pytest.approx(8 / 9)
    assert scheme["expert_agreement"] == pytest.approx(1 / 3 + 1 / 9)


def test_a_hierarchy():
    criteria = "Criterion|Parent\nsafety|\ncost|Money and time\nspare wait|Money and time\nrepair time|Money and time"
    rows = "|safety|Money and time|3\n|cost|spare wait|2.5\n|spare wait|repair time|1"
    assert judged(rows, Criteria=criteria).weights.tolist() == pytest.approx(
        [0.75, 0.25 * 5 / 9, 0.25 * 2 / 9, 0.25 * 2 / 9]
    )
    assert "different parents" in refusal(judged, "|safety|cost|2", Criteria=criteria)


@pytest.mark.parametrize(
    "rows",
    [
        [[1, "1/3", 2], [None, 1, 6], [None, None, 1]],
        [[1, 0.33, 2], [3, 1, 6], [0.5, 0.17, 1]],
        [[None, None, None], [3, None, None], ["0,5", "0,167", None]],
        [[1, datetime.datetime(2026, 1, 3), 2], [None, 1, 6], [None, None, 1]],
    ],
)
def test_a_matrix_as_people_type_it(rows):
    names = ["Cost", "Safety", "Spare wait"]
    result = mcimp.rank(study(COMPONENTS, Pairwise=pd.DataFrame(rows, names, names)), scheme="ahp")
    assert result.weights[["cost", "safety", "spare_wait"]].tolist() == pytest.approx([2 / 9, 6 / 9, 1 / 9])


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("|cost|safety|2\n|spare wait|repair time|3", "cost, safety; spare_wait, repair_time"),
        ("me|cost|safety|2\nme|safety|cost|3", "me judges 'safety' and 'cost' differently here and in Judgements!B2"),
        ("|cost|cost|2", "with itself"),
        ("|cost|safty|2", "Did you mean 'safety'?"),
        ("|cost|safety|12", "Judgements!D2: Times '12' is out of range"),
    ],
)
def test_mistakes(rows, words):
    assert words in refusal(judged, rows)


def test_a_matrix_that_is_not_reciprocal_or_not_square():
    assert "not the reciprocal" in refusal(mcimp.ahp_weights, [[1, 3], [3, 1]])
    assert "square" in refusal(mcimp.ahp_weights, [[1, 3, 1], [3, 1, 1]])


def test_best_worst_needs_a_best_and_a_worst():
    loaded = study(COMPONENTS, Judgements=HEADER + "|cost|safety|2\n|safety|spare wait|2")
    assert "more important than every other" in refusal(mcimp.rank, loaded, weights="bwm")
