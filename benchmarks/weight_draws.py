"""Rank acceptabilities from 10,000 sets of weights, beside a loop over pymcdm with its validation off."""

from typing import Any

import numpy as np
import pandas as pd
from pymcdm import methods, normalizations
from scipy.stats import rankdata
from timing import machine, peak_gb, ratio, timed

from mcimp.decision.scoring import Criteria, Scorer
from mcimp.decision.stability import DEPTH, acceptabilities, draw_weights
from mcimp.problems import Log

PEERS = {
    "weighted sum": methods.WSM(normalizations.max_normalization),
    "topsis": methods.TOPSIS(normalizations.vector_normalization),
}
LARGE = """
import mcimp, numpy, pandas
values = numpy.random.default_rng(0).uniform(1, 9, (10_000, 5))
table = pandas.DataFrame(values, columns=['MTBF [years]', 'MTTR', 'Spare wait', 'Cost', 'Safety']).rename_axis('ID')
for scheme in ('default', 'topsis'): mcimp.compare(table, scheme=scheme)"""


def ours(matrix: Any, method: str, weights: Any) -> Any:
    scorer = Scorer(Criteria.of(pd.DataFrame(matrix), [False] * 5, Log()), method, None, Log())
    return acceptabilities(scorer, weights, DEPTH)


def loop(matrix: Any, method: str, weights: Any) -> Any:
    counts, types = np.zeros((len(matrix), DEPTH)), np.ones(5)
    for row in weights:
        ranks = rankdata(-PEERS[method](matrix, row, types, validation=False), "min").astype(
            int
        )  # faster than pymcdm's own
        leading = np.flatnonzero(ranks <= DEPTH)
        counts[leading, ranks[leading] - 1] += 1
    return counts / len(weights)


if __name__ == "__main__":
    machine()
    random = np.random.default_rng(0)
    matrix, weights = random.uniform(1, 9, (1000, 5)), draw_weights(np.full(5, 0.2), None, 10_000, random)
    for method in PEERS:
        fast, found = timed(lambda m=method: ours(matrix, m, weights), 5)
        slow, right = timed(lambda m=method: loop(matrix, m, weights), 2)
        assert np.array_equal(found, right)
        ratio(f"{method}, 1,000 components, equal ranks", fast, "pymcdm", slow)
    print(f"compare on 10,000 components: peak memory {peak_gb(LARGE):.2f} GB")
