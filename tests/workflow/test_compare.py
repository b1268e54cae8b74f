import json
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mcimp
from mcimp.decision import agreement, stability
from mcimp.decision.methods import METHODS
from mcimp.decision.ties import ranks
from tests.decision.test_methods import ranked
from tests.support import noted, study


def register(seed, n=25):
    values = np.random.default_rng(seed).integers(1, 10, (n, 3))
    return pd.DataFrame(values, [f"c{i}" for i in range(n)], ["Cost", "Safety", "Spare wait"]).rename_axis("ID")


def test_each_schemes_ranks_are_those_of_rank():
    loaded = mcimp.example("stern-tube")
    result = mcimp.compare(loaded)
    for name, column in result.ranks.items():
        assert column.to_dict() == mcimp.rank(loaded, scheme=name).table["rank"].to_dict()
    table = result.table
    assert table["best_rank"].tolist() == result.ranks.min(axis=1).tolist()
    assert table.index[table["always_top"]].tolist() == ["S"]
    assert table["consensus_rank"].tolist() == result.ranks.rank().sum(axis=1).rank(method="min").tolist()
    assert result.to_json() == mcimp.compare(loaded).to_json() != mcimp.compare(loaded, seed=2).to_json()


def test_agreement():
    result = mcimp.compare(register(1), top_k=5)
    for (a, b), row in result.agreement.iterrows():
        assert row["spearman"] == pytest.approx(stats.spearmanr(result.ranks[a], result.ranks[b]).statistic)
        assert row["kendall"] == pytest.approx(stats.kendalltau(result.ranks[a], result.ranks[b]).statistic)
    table = agreement.agreement(pd.DataFrame({"a": [1, 2, 3, 4], "head": [2, 1, 3, 4], "tail": [1, 2, 4, 3]}), 1)
    savage = np.array([25, 13, 7, 3]) / 12
    assert table.loc[("a", "head"), "top_weighted"] == pytest.approx(
        (savage @ savage[[1, 0, 2, 3]] - 4) / (4 - savage[0])
    )
    assert table.loc["a", "top_overlap"].tolist() == [0, 1]


@pytest.mark.parametrize("seed", range(5))
def test_non_dominated(seed):
    values = register(seed, 60).to_numpy()
    right = [not any((other >= row).all() and (other > row).any() for other in values) for row in values]
    assert agreement.non_dominated(values).tolist() == right


@pytest.mark.parametrize("method", METHODS)
def test_acceptabilities_count_the_ranks_of_each_draw(method):
    random = np.random.default_rng(3)
    scorer = ranked(random.integers(0, 3, (80, 3)), method).scorer
    weights = stability.draw_weights(np.ones(3) / 3, None, 40, random)
    each = np.array([ranks(scorer(row)) for row in weights])
    np.testing.assert_allclose(
        stability.acceptabilities(scorer, weights, 4), np.array([(each == r).mean(axis=0) for r in range(1, 5)]).T
    )


def test_all_weights_are_equally_likely_and_near_ones_have_the_stated_spread():
    # A leads while the weight of cost is above 1/3.
    result = mcimp.compare(study("ID|Cost|Safety\nA|10|5\nB|0|10"), top_k=1)
    assert result.table["top_probability_any_weights"]["A"] == pytest.approx(2 / 3, abs=0.02)
    drawn = stability.draw_weights(np.full(5, 0.2), 0.25, 50_000, np.random.default_rng(0))
    assert (drawn.mean(), drawn.std()) == pytest.approx((0.2, 0.05), rel=0.01)


@pytest.mark.parametrize("method", ["weighted sum", "topsis"])
@pytest.mark.parametrize("seed", range(4))
def test_the_top_stays_inside_a_weight_range_and_changes_beyond(method, seed):
    result = ranked(np.random.default_rng(seed).random((30, 4)), method)
    ranges = stability.weight_ranges(result, 4)

    def top(j, weight):
        weights = result.weights * (1 - weight) / (1 - result.weights[j])
        weights[j] = weight
        return set(np.flatnonzero(ranks(result.scorer(weights)) <= 4))

    for j, (_, row) in enumerate(ranges.iterrows()):
        usual = top(j, row["weight"])
        assert all(top(j, weight) == usual for weight in np.linspace(row["low"] + 1e-6, row["high"] - 1e-6, 30))
        for side, beyond in (("low", row["low"] - 1e-6), ("high", row["high"] + 1e-6)):
            if 0 < beyond < 1:
                assert top(j, beyond) == usual - {row[f"{side}_leaves"]} | {row[f"{side}_enters"]}


def test_reversals_are_those_of_ranking_again():
    table = register(5, 9).astype(float) ** [3, 1, 1]
    result = mcimp.compare(table)
    before = result.table["rank"]
    for removed in table.index:
        after = mcimp.rank(table.drop(removed)).table["rank"]
        pairs = [(a, b) for a, b in permutations(after.index, 2) if before[a] > before[b] and after[a] < after[b]]
        assert (removed in result.reversals.index) == bool(pairs)
        if pairs:
            assert tuple(result.reversals.loc[removed, ["rises", "falls"]]) in pairs
            assert result.reversals.loc[removed, "reversed"] == len({name for pair in pairs for name in pair})
    assert len(result.reversals)


def test_best_and_worst_rank_for_blanks_are_those_of_typing_the_ends():
    table = register(2, 12).assign(MTBF=np.arange(500, 6500, 500), MTTR=np.arange(12, 0, -1)).astype(float)
    gappy = table.copy()
    gappy.loc["c4", ["MTBF", "Cost"]] = gappy.loc["c7", "Safety"] = np.nan
    result = mcimp.compare(gappy).table
    filled = gappy.fillna(gappy.median())

    def rank_with(name, **values):
        typed = filled.copy()
        typed.loc[name, list(values)] = list(values.values())
        return mcimp.rank(typed).table["rank"][name]

    bounds = result[["best_rank_if_known", "worst_rank_if_known"]]
    assert bounds.loc["c7"].tolist() == [rank_with("c7", Safety=10), rank_with("c7", Safety=0)]
    assert bounds.loc["c4"].tolist() == [
        rank_with("c4", MTBF=500, Cost=gappy["Cost"].max()),
        rank_with("c4", MTBF=6000, Cost=gappy["Cost"].min()),
    ]
    assert bounds.dropna().index.size == 2


def test_a_scheme_that_cannot_apply_is_reported_and_the_rest_go_on():
    result = mcimp.compare(study("ID|Cost|Spare wait\nA|1|0\nB|2|5", Schemes="Name|Weights\nlogs|merec\nplain|equal"))
    content = json.loads(result.to_json())
    assert [scheme["name"] for scheme in content["schemes"]] == ["plain"]
    assert content["skipped_schemes"][0]["name"] == "logs"
    assert content["components"][0]["ranks"] == {"plain": 1}
    assert noted(result, "spare_wait is 0 or less for A")


def test_built_in_schemes_follow_the_data():
    assert "safety x barlow_proschan" in mcimp.compare(study("ID|MTBF|Safety\nA|100|3\nB|50|1")).ranks
    assert "safety x barlow_proschan" not in mcimp.compare(study("ID|MTBF|Cost\nA|100|3\nB|50|1")).ranks
    assert mcimp.compare(study("ID|Cost\nA|1")).table["top_probability"].tolist() == [1]
