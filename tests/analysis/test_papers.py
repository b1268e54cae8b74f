"""The published cases."""

import numpy as np
import pytest

import mcimp
from tests.support import expected


def test_chybowski_2012_stern_tube():
    result, right = mcimp.measures(mcimp.example("stern-tube")), expected("stern-tube")
    for name in right.columns[~right.columns.str.startswith("score")]:
        np.testing.assert_allclose(result.table[name], right[name], rtol=1e-9, err_msg=name)
    assert result.system["unavailability"] == pytest.approx(0.0543228446, abs=1e-10)
    assert result.system["minimal_cut_sets"] == 9


@pytest.mark.parametrize(("scheme", "first"), [("default", "S"), ("safety x barlow_proschan", "R")])
def test_chybowski_2012_scores(scheme, first):
    table = mcimp.rank(mcimp.example("stern-tube"), scheme=scheme).table
    right = expected("stern-tube")["score_" + scheme.replace(" ", "_")]
    np.testing.assert_allclose(table["score"][right.index], right, rtol=1e-9)
    assert table.index[0] == first


def test_chybowski_2016_fuel_supply():
    study, right = mcimp.example("fuel-supply"), expected("fuel-supply")
    result = mcimp.measures(study)
    np.testing.assert_allclose(result.table[right.columns].astype(float), right, rtol=1e-9)
    assert result.system["minimal_cut_sets"] == len(result.cut_sets) == 38
    ranks = mcimp.rank(study).table["rank"]
    assert ranks.to_dict() == dict.fromkeys(right.index, 8) | {"Z9": 1, "Z10": 6, "Z11": 6} | dict.fromkeys(
        ["P1", "P2", "H1", "H2"], 2
    )


def test_chybowski_2020_fishing_vessel():
    study, right = mcimp.example("fishing-vessel"), expected("fishing-vessel")
    result = mcimp.measures(study, only="vesely_fussell")
    np.testing.assert_allclose(result.by_state["vesely_fussell"].loc[right.index, right.columns], right, atol=1e-4)
    assert set(result.always_important) == {"y", "1", "3", "19"}
    alone = mcimp.measures(study, only="vesely_fussell", state="port-29").table["vesely_fussell"]
    np.testing.assert_allclose(alone[right.index], right["port-29"], atol=1e-4)
