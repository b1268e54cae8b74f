"""Published examples of the methods."""

import json
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import mcimp
from tests.support import ROOT, noted, study

CASES = {case["id"]: case for case in json.loads((ROOT / "tests/expected/mcdm.json").read_text())["cases"]}


def priorities(node):
    matrix = pd.DataFrame(np.nan, node["items"], node["items"])
    for pair, value in zip(combinations(node["items"], 2), node["upper"], strict=True):
        matrix.loc[pair] = value
    return mcimp.ahp_weights(matrix)


def close(case, name):
    return pytest.approx(case["expected"][name], abs=case["tolerance"])


def test_saaty_2008_drinks():
    case = CASES["ahp_drinks"]
    weights = priorities(case["nodes"]["goal"])
    assert weights.tolist() == close(case, "weights")
    assert weights.attrs["consistency_ratio"] == close(case, "cr")


def test_ahp_leader():
    case = CASES["ahp_leader"]
    goal = case["nodes"]["goal"]
    matrix = pd.DataFrame(np.nan, goal["items"], goal["items"])
    for pair, value in zip(combinations(goal["items"], 2), goal["upper"], strict=True):
        matrix.loc[pair] = value
    local = pd.DataFrame({name: priorities(case["nodes"][name]) for name in goal["items"]}).rename_axis("ID")
    result = mcimp.rank(study(local, Pairwise=matrix), scheme="ahp")
    assert result.weights[goal["items"]].tolist() == close(case, "weights")
    assert result.table["score"][case["expected"]["alternatives"]].tolist() == close(case, "scores")


def test_bozoki_2010_incomplete():
    case = CASES["ahp_incomplete"]
    weights = priorities(case["nodes"]["goal"])
    assert weights.tolist() == close(case, "weights")
    assert noted(type("Result", (), weights.attrs), f"c / d = {case['expected']['missing'][0]}")


@pytest.mark.parametrize("name", ["topsis_vector", "topsis_minmax", "promethee_ii", "copras"])
def test_scores(name):
    case = CASES[name]
    table = pd.DataFrame(case["matrix"]).add_prefix("c")
    criteria = pd.DataFrame(
        {"Criterion": table.columns, "Direction": ["higher" if t > 0 else "lower" for t in case["types"]]}
    )
    weights = dict(zip(table.columns, case["weights"], strict=True))
    loaded = study(table.rename_axis("ID"), Criteria=criteria)
    result = mcimp.rank(loaded, weights=weights, method=case["method"], normalisation=case.get("normalisation"))
    assert result.table["score"].sort_index().tolist() == close(case, "scores")


def test_rezaei_2016_best_worst():
    case = CASES["bwm_linear"]
    names = case["criteria"]
    rows = [("price", n, v) for n, v in zip(names, case["best_to_others"], strict=True) if n != "price"]
    rows += [(n, "style", v) for n, v in zip(names, case["others_to_worst"], strict=True) if n != "style"]
    judgements = pd.DataFrame(rows, columns=["More important", "Less important", "Times"])
    result = mcimp.rank(
        study(pd.DataFrame(np.eye(5), columns=names).rename_axis("ID"), Judgements=judgements), weights="bwm"
    )
    assert result.weights[names].tolist() == close(case, "weights")
    assert result.scheme["xi"] == close(case, "xi")
