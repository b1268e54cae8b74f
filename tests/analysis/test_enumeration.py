"""Every measure against all states of random systems, in exact fractions."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

import mcimp
from mcimp import compiled
from tests.support import Enumeration, random_blocks, structure_function, tree

IDS = list("ABCDEFG")


def probabilities(chance):
    """Ordinary, tiny, or all but 1."""
    kinds = chance.choice([(0,), (1,), (2,), (0, 1), (0, 1, 2)])
    values = [(chance.uniform(0.01, 0.9), 10 ** -chance.uniform(3, 15), 1 - 10 ** -chance.uniform(3, 12)) for _ in IDS]
    return {i: options[chance.choice(kinds)] for i, options in zip(IDS, values, strict=True)}


def assert_close(table, name, right, atol=0):
    np.testing.assert_allclose(
        table[name].to_numpy(float), [float(v) for v in right], rtol=1e-9, atol=atol, err_msg=name
    )


def check_probabilities(result, truth, q, atol=0):
    table, ids, whole = result.table, truth.ids, truth.probability(q)
    assert result.system["unavailability"] == pytest.approx(float(whole), rel=1e-12, abs=0)
    assert result.system["availability"] == pytest.approx(float(1 - whole), rel=1e-12, abs=0)
    slopes = [truth.birnbaum(q, i) for i in ids]
    assert_close(table, "birnbaum", slopes, atol)
    assert_close(table, "improvement_potential", [b * q[i] for b, i in zip(slopes, ids, strict=True)], atol)
    if whole:
        assert_close(table, "criticality", [b * q[i] / whole for b, i in zip(slopes, ids, strict=True)], atol)
        assert_close(table, "raw", [truth.probability(q | {i: 1}) / whole for i in ids])
        assert_close(table, "diagnostic", [q[i] * truth.probability(q | {i: 1}) / whole for i in ids])
        assert_close(table, "rrw", [whole / p if (p := truth.probability(q | {i: 0})) else math.inf for i in ids])


def check_sets(result, truth, q):
    table, ids, whole = result.table, truth.ids, truth.probability(q)
    holding = [[cut for cut in truth.cut_sets if i in cut] for i in ids]
    assert result.system["minimal_cut_sets"] == len(truth.cut_sets)
    assert result.system["minimal_path_sets"] == len(truth.path_sets)
    assert_close(table, "cut_set_count", map(len, holding))
    assert_close(table, "cut_set_order", [min(map(len, cuts), default=math.nan) for cuts in holding])
    assert_close(table, "path_share", [sum(i in path for path in truth.path_sets) / len(truth.path_sets) for i in ids])
    assert_close(table, "structural_birnbaum", [truth.birnbaum(dict.fromkeys(ids, Fraction(1, 2)), i) for i in ids])
    if whole:
        assert_close(table, "vesely_fussell", [truth.some_cut_set_with(q, i) / whole for i in ids])
        assert_close(
            table, "vesely_fussell_approx", [sum(math.prod(q[j] for j in c) for c in cuts) / whole for cuts in holding]
        )
        order = np.array([1 / min(map(len, cuts), default=math.inf) for cuts in holding])
        count = np.array([len(cuts) for cuts in holding])
        assert_close(table, "order_scaled", order / order.max())
        assert_close(table, "count_scaled", count / count.max())
    assert set(map(frozenset, result.cut_sets["components"])) == set(truth.cut_sets)
    listed = result.cut_sets["probability"].to_numpy(float)
    assert (listed[1:] <= listed[:-1] * (1 + 1e-9)).all()


@pytest.mark.parametrize("seed", range(120))
def test_coherent_structures(seed, monkeypatch):
    monkeypatch.setattr(compiled, "INTERPRETED_WORK", math.inf if seed % 2 else 0)
    chance = random.Random(seed)
    blocks, q = random_blocks(chance, IDS), probabilities(chance)
    result, truth = mcimp.measures(tree(blocks, Unavailability=q)), Enumeration(IDS, structure_function(blocks))
    exact = {i: Fraction(value) for i, value in q.items()}
    check_probabilities(result, truth, exact)
    check_sets(result, truth, exact)


@pytest.mark.parametrize("seed", range(80))
def test_structures_with_not_and_xor(seed):
    chance = random.Random(seed)
    blocks, q = random_blocks(chance, IDS, coherent=False, gates=10), {i: chance.uniform(0.01, 0.9) for i in IDS}
    truth = Enumeration(IDS, structure_function(blocks))
    check_probabilities(
        mcimp.measures(tree(blocks, Unavailability=q)), truth, {i: Fraction(v) for i, v in q.items()}, 1e-15
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_failed_component(seed):
    chance = random.Random(seed)
    blocks, q = random_blocks(chance, IDS), {i: chance.uniform(0.01, 0.5) for i in IDS}
    is_down, result = structure_function(blocks), mcimp.measures(tree(blocks, Unavailability=q), failed="B")
    check_probabilities(result, Enumeration(IDS, is_down), {i: Fraction(v) for i, v in q.items()} | {"B": 1})
    left = Enumeration(IDS, lambda failed: is_down(failed | {"B"}))
    assert set(map(frozenset, result.cut_sets["components"])) == set(left.cut_sets)


@pytest.mark.parametrize("seed", range(60))
def test_networks(seed):
    chance = random.Random(seed)
    inner = [*IDS, "node 1", "node 2"]
    route = ["IN", *chance.sample(inner, 3), "OUT"]
    links = [(a, b, False) for a, b in itertools.pairwise(route)]
    links += [(chance.choice(["IN", *inner]), chance.choice([*inner, "OUT"]), chance.random() < 0.4) for _ in range(10)]

    def is_down(failed):
        reached = {"IN"}
        for _ in links:
            reached |= {b for a, b, _ in links if a in reached} - failed
            reached |= {a for a, b, both in links if both and b in reached} - failed
        return "OUT" not in reached

    q = {i: chance.uniform(0.01, 0.5) for i in IDS}
    tables = {"Components": pd.DataFrame({"ID": IDS, "Unavailability": q.values()})}
    result = mcimp.measures(tables | {"Connections": pd.DataFrame(links, columns=["From", "To", "Both ways"])})
    truth, exact = Enumeration(IDS, is_down), {i: Fraction(v) for i, v in q.items()}
    check_probabilities(result, truth, exact)
    check_sets(result, truth, exact)
    streams = [sum(((a == i) + (b == i)) * (1 + both) for a, b, both in links) for i in IDS]
    assert_close(result.table, "streams", streams)
    assert_close(result.table, "streams_share", np.array(streams) / sum(streams))


@pytest.mark.parametrize("seed", range(8))
def test_lifetimes_against_quadrature(seed):
    chance, ids = random.Random(seed), IDS[:4]
    blocks = random_blocks(chance, ids, gates=4)
    shape, scale = ({i: chance.choice(options) for i in ids} for options in ([0.7, 1, 2, 3.5], [50, 200, 900]))
    repair = {i: chance.uniform(1, 30) for i in ids}
    result = mcimp.measures(tree(blocks, Weibull_shape=shape, Weibull_scale=scale, Repair_time=repair))
    truth = Enumeration(ids, structure_function(blocks))

    def hazard(i, t):
        return (t / scale[i]) ** shape[i]

    def failing(t):
        return {i: -math.expm1(-hazard(i, t)) for i in ids}

    def integral(function):
        return quad(
            lambda u: math.exp(u) * function(math.exp(u)), -40, 14, points=range(-2, 12), limit=300, epsrel=1e-10
        )[0]

    def weighted(weight):
        return np.array(
            [
                integral(lambda t, i=i: weight(i, t) * math.exp(-hazard(i, t)) * truth.birnbaum(failing(t), i))
                for i in ids
            ]
        )

    natvig, bergman = weighted(hazard), weighted(lambda i, t: shape[i] * hazard(i, t))
    assert_close(result.table, "barlow_proschan", weighted(lambda i, t: shape[i] * hazard(i, t) / t), 1e-9)
    assert_close(result.table, "natvig", natvig / natvig.sum(), 1e-8)
    assert_close(result.table, "bergman", bergman / bergman.sum(), 1e-8)
    assert result.system["mean_time_to_failure"] == pytest.approx(
        integral(lambda t: 1 - truth.probability(failing(t))), rel=1e-7
    )
    share = [sum(i in path for path in truth.path_sets) / len(truth.path_sets) for i in ids]
    assert_close(result.table, "initial_importance", np.array(share) * list(failing(8760).values()))

    life = {i: scale[i] * math.gamma(1 + 1 / shape[i]) for i in ids}
    q = {i: Fraction(repair[i] / (life[i] + repair[i])) for i in ids}
    caused = np.array([float(truth.birnbaum(q, i)) / (life[i] + repair[i]) for i in ids])
    assert_close(result.table, "failure_share", caused / caused.sum())
    assert result.system["failure_frequency"] == pytest.approx(caused.sum())


@pytest.mark.parametrize("seed", range(15))
def test_operating_states(seed):
    chance = random.Random(seed)
    blocks = random_blocks(chance, IDS, gates=6)
    blocks = [
        (name, {"NEEDS": "PARALLEL", "ATLEAST": "OR"}.get(kind, kind), inputs, None) for name, kind, inputs, _ in blocks
    ]
    q = {i: chance.uniform(0.01, 0.5) for i in IDS}
    tables = tree(blocks, Unavailability=q, Only_if={"A": "x", "B": "not x", "C": "x, y"})
    tables["Structure"]["Only if"] = ["y"] + [None] * 5
    tables["States"] = pd.DataFrame({"State": ["p", "r"], "Time share": [1, 3], "x": ["yes", "no"], "y": ["yes", "no"]})

    def without(absent):
        kept = []
        for name, kind, inputs, k in blocks:
            inputs = [other for other in inputs if other not in absent]
            if inputs and name not in absent:
                kept.append((name, kind, inputs, k))
            else:
                absent = absent | {name}
        return Enumeration(IDS, (lambda _: False) if blocks[-1][0] in absent else structure_function(kept))

    truths, result = [(0.25, without({"B"})), (0.75, without({"A", "C", "g0"}))], mcimp.measures(tables)
    whole = sum(share * truth.probability(q) for share, truth in truths)
    slopes = [sum(share * truth.birnbaum(q, i) for share, truth in truths) for i in IDS]
    assert_close(result.table, "criticality", [b * q[i] / whole for b, i in zip(slopes, IDS, strict=True)], 1e-13)
    assert_close(
        result.table, "vesely_fussell", [sum(s * t.some_cut_set_with(q, i) for s, t in truths) / whole for i in IDS]
    )
    assert_close(result.table, "cut_set_count", [max(sum(i in c for c in t.cut_sets) for _, t in truths) for i in IDS])
    assert_close(result.by_state["birnbaum"], "r", [truths[1][1].birnbaum(q, i) for i in IDS], 1e-13)
