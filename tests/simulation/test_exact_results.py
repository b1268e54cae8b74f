"""The simulation against what can be calculated, within four standard errors."""

import math
import random

import numpy as np
import pytest

import mcimp
from tests.support import random_blocks, study, tree

ERRORS = 4


def assert_unavailability(result, right, slack=0.0):
    system = result.system
    assert abs(system["unavailability"] - right) <= ERRORS * system["availability_se"] + slack
    assert system["availability_se"] < 0.03 * right  # so that the comparison means something


def long_run(components, settings=None, **tables):
    loaded = study(components, {"Ageing while down": "yes"} | (settings or {}), **tables)
    return mcimp.simulate(loaded, histories=200, horizon=2e6)


def stationary(rates):
    generator = np.array(rates, dtype=float)
    generator -= np.diag(generator.sum(axis=1))
    return np.linalg.lstsq(np.vstack([generator.T, np.ones(len(rates))]), [0] * len(rates) + [1], rcond=None)[0]


@pytest.mark.parametrize("seed", range(16))
def test_random_structures_with_ageing(seed):
    chance, ids = random.Random(seed), [f"c{i}" for i in range(6 if seed % 2 else 20)]
    tables = tree(
        random_blocks(chance, ids, gates=8),
        Weibull_shape={i: chance.choice([1, 1, 0.8, 2.5]) for i in ids},
        Weibull_scale={i: chance.uniform(60, 200) for i in ids},
        Repair_time={i: chance.uniform(40, 200) for i in ids},
        Repair_distribution={i: chance.choice(["exponential", "fixed", "lognormal"]) for i in ids},
        Spare_wait={i: chance.choice([0, 15]) for i in ids},
    )
    loaded = mcimp.load(tables, settings={"Ageing while down": True, "Spare wait is downtime": True})
    exact, result = mcimp.measures(loaded, only="failure_share"), mcimp.simulate(loaded, histories=100, horizon=1e6)
    assert_unavailability(
        result, exact.system["unavailability"], slack=2e-4 * exact.system["unavailability"]
    )  # everything starts new
    assert ((result.table["fci"] - exact.table["failure_share"]).abs() <= ERRORS * result.table["fci_se"] + 1e-4).all()


@pytest.mark.parametrize("padding", [0, 20])
def test_not_and_xor(padding):
    rows = "".join(f"\nidle{i}|100|1" for i in range(padding))
    structure = "Name|Type|Inputs\ntop|AND|x, n\nx|XOR|A, B\nn|NOT|C"
    result = long_run(f"ID|MTBF|MTTR\nA|90|10\nB|80|20\nC|70|30{rows}", Structure=structure)
    assert_unavailability(result, (0.1 * 0.8 + 0.9 * 0.2) * 0.7)


def test_a_network():
    connections = "From|To|Both ways\nIN|A|\nIN|B|\nA|E|yes\nB|E|yes\nA|C|\nB|D|\nE|C|\nE|D|\nC|OUT|\nD|OUT|"
    result = long_run("ID|MTBF|MTTR\n" + "\n".join(f"{i}|80|20" for i in "ABCDE"), Connections=connections)
    assert_unavailability(result, 2 * 0.2**2 + 2 * 0.2**3 - 5 * 0.2**4 + 2 * 0.2**5)


@pytest.mark.parametrize("crews", [1, 2])
@pytest.mark.parametrize("kind", ["STANDBY", "PARALLEL"])
@pytest.mark.parametrize(
    "life", ["MTBF\nA|20|100\nB|20|100", "Weibull shape|Weibull scale\nA|20|1.0000001|100\nB|20|1.0000001|100"]
)
def test_markov_pair(kind, crews, life):
    result = long_run(f"ID|MTTR|{life}", {"Crews": crews}, Structure=f"Name|Type|Inputs\ntop|{kind}|A, B")
    rate, repair = 0.01, 0.05
    first = rate if kind == "STANDBY" else 2 * rate
    assert_unavailability(result, stationary([[0, first, 0], [repair, 0, rate], [0, crews * repair, 0]])[2])


def test_markov_two_of_three_in_standby_with_one_crew():
    result = long_run(
        "ID|MTBF|MTTR\nA|100|20\nB|100|20\nC|100|20",
        {"Crews": 1},
        Structure="Name|Type|Inputs|k\ntop|STANDBY|A, B, C|2",
    )
    shares = stationary([[0, 0.02, 0, 0], [0.05, 0, 0.02, 0], [0, 0.05, 0, 0.01], [0, 0, 0.05, 0]])
    assert_unavailability(result, shares[2:].sum())


def test_a_series_that_does_not_age_while_down():
    result = long_run("ID|MTBF|MTTR\nA|100|30\nB|200|50\nC|10|40", {"Ageing while down": "no"})
    odds = np.array([0.3, 0.25, 4])
    assert_unavailability(result, odds.sum() / (1 + odds.sum()))
    assert (np.abs(result.table["dtci"] - odds / odds.sum()) <= ERRORS * result.table["dtci_se"]).all()


def test_availability_over_time():
    result = mcimp.simulate(study("ID|MTBF|MTTR\nA|100|25"), histories=200_000, horizon=100)
    ends = result.availability.index.to_numpy()
    right = 0.8 + 0.2 * (np.exp(-0.05 * (ends - 1)) - np.exp(-0.05 * ends)) / 0.05
    np.testing.assert_allclose(result.availability, right, atol=ERRORS * math.sqrt(0.16 / 200_000))


def test_standard_errors_match_the_spread_between_seeds():
    loaded = mcimp.example("stern-tube")
    tables = [mcimp.simulate(loaded, histories=300, seed=seed).table.loc["S"] for seed in range(60)]
    for name in ("fci", "deci", "dtci"):
        assert np.std([t[name] for t in tables]) == pytest.approx(np.mean([t[f"{name}_se"] for t in tables]), rel=0.3)


def stern_tube(tmp_path, seal_repair):
    folder = mcimp.example("stern-tube").sources[0].parent
    for name in ("Components", "Structure", "Maintenance"):
        text = (folder / f"{name}.csv").read_text()
        (tmp_path / f"{name}.csv").write_text(text.replace("291.7,168", f"291.7,{seal_repair}"))
    return 100 * mcimp.simulate(tmp_path, histories=100_000, horizon=175_200).table[["fci", "deci", "dtci"]]


def test_chybowski_2017_on_the_papers_own_data(tmp_path):
    table = stern_tube(tmp_path, 168)
    assert table["fci"][["R", "S"]].tolist() == pytest.approx([59.90, 21.08], abs=0.5)
    assert table["dtci"]["S"] > 80


def test_chybowski_2017_with_the_seal_repaired_at_once(tmp_path):
    table = stern_tube(tmp_path, 0)
    printed = {"deci": {"R": 69.47, "T3": 12.44, "C": 7.24}, "dtci": {"T3": 35.05, "R": 31.69, "C": 20.92}}
    for name, leaders in printed.items():
        assert table[name].nlargest(3).index.tolist() == list(leaders)
        assert table[name].nlargest(3).to_dict() == pytest.approx(leaders, abs=2.5)
    assert table["fci"]["S"] == pytest.approx(21.08, abs=0.5)
