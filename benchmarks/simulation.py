"""The stern-tube case without planned tasks beside RePyability (pip install repyability==0.15), and larger systems."""

from os import cpu_count
from typing import Any

import numpy as np
import pandas as pd
import surpyval
from repyability import RepairableRBD
from timing import machine, ratio, timed

import mcimp

HORIZON, HISTORIES = 175_200, 100_000
AGEING = {"Ageing while down": True}
EDGES = "s-S S-T1 S-T2 T1-C T2-C C-T3 T3-R R-P1 R-P2 P1-F1 P2-F2 F1-t F2-t"


def stern_tube() -> tuple[mcimp.Study, Any]:
    files = [path for path in mcimp.example("stern-tube").sources if path.stem in ("Components", "Structure")]
    study = mcimp.load(files, settings=AGEING)
    law = surpyval.Exponential.from_params
    parts = {
        name: {"reliability": law([row["failure_rate"]]), "repairability": law([1 / row["repair_time"]])}
        for name, row in study.components.iterrows()
    }
    return study, RepairableRBD([tuple(edge.split("-")) for edge in EDGES.split()], parts)


def copies(count: int, shape: float) -> mcimp.Study:
    """So many stern-tube systems in series, at the same rates: about a tenth of a component in each is down."""
    one = stern_tube()[0].components
    ids = [f"{name}.{i}" for i in range(count) for name in one.index]
    table = {"ID": ids, "Weibull shape": shape, "Weibull scale": np.tile(1 / one["failure_rate"], count)}
    rows = [("top", "SERIES", f"S.{i}, tanks.{i}, C.{i}, T3.{i}, R.{i}, trains.{i}") for i in range(count)]
    for i in range(count):
        rows += [(f"tanks.{i}", "PARALLEL", f"T1.{i}, T2.{i}"), (f"trains.{i}", "PARALLEL", f"a.{i}, b.{i}")]
        rows += [(f"a.{i}", "SERIES", f"P1.{i}, F1.{i}"), (f"b.{i}", "SERIES", f"P2.{i}, F2.{i}")]
    components = pd.DataFrame(table | {"Repair time": np.tile(one["repair_time"], count)})
    return mcimp.load(
        {"Components": components, "Structure": pd.DataFrame(rows, columns=["Name", "Type", "Inputs"])}, settings=AGEING
    )


def main() -> None:
    machine()
    study, peer = stern_tube()
    options = {"engine": "numba", "curve_points": 1, "control_variate": False, "conditional": False, "seed": 1}
    for jobs in sorted({1, cpu_count() or 1}):
        mcimp.simulate(study, histories=100, horizon=HORIZON, jobs=jobs)
        peer.availability(HORIZON, mc_samples=100, n_jobs=jobs, **options)
        ours, result = timed(lambda j=jobs: mcimp.simulate(study, histories=HISTORIES, horizon=HORIZON, jobs=j), 2)
        theirs, other = timed(lambda j=jobs: peer.availability(HORIZON, mc_samples=HISTORIES, n_jobs=j, **options), 2)
        availability = float(other.system_uptime) / (other.n_simulations * HORIZON)
        assert abs(result.system["availability"] - availability) < 6 * result.system["availability_se"]
        ratio(
            f"{jobs} core(s), {result.system['events'] / ours / 1e6:.0f} million events a second",
            ours,
            "RePyability",
            theirs,
        )
    for kind, shape in (("exponential", 1), ("Weibull", 1.5)):
        each = []
        for count in (1, 100):
            system = copies(count, shape)
            seconds, result = timed(
                lambda s=system, c=count: mcimp.simulate(s, histories=20_000 // c, horizon=HORIZON, jobs=1), 3
            )
            each.append(1e9 * seconds / result.system["events"])
        few, many = each
        print(f"An event, {kind} lives: {many:.0f} ns at 1,000 components, {few:.0f} ns at 10; ratio {many / few:.2f}")


if __name__ == "__main__":
    main()
