"""Whatever is typed, the answer is a result or a StudyError. Seeded, so a failure can be repeated."""

import json
import os
import random
import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

import pandas as pd
import pytest

import mcimp
from tests.support import ROOT, table

ROUNDS = int(os.environ.get("MCIMP_FUZZ_ROUNDS", 60))
PIECES = [*"0123456789,.;:-+/%'\"#=()[]e \n\t\x00", "1e999", "1e-320", "inf", "nan", "²", "٣", "€", "h", "days", "not "]
PIECES += ["S", "P1", "IN", "OUT", "node ", "x", "NOT", "XOR", "cost", "safety", "ahp", "bwm", "2024-01-", "9" * 30]
OBJECTS = [None, True, 0, -1, 2, 0.5, 1e300, 1e-300, 1e99, 10**400, float("inf"), date(2024, 1, 1), time(1), b"x", (1,)]
OBJECTS += [timedelta(-1), datetime(1, 1, 1), datetime(9999, 12, 31), pd.Timestamp("2024-01-01", tz="UTC")]
MODEL = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><or><gate name="g"/><and><event name="a"/><not><house-event name="h"/></not></and></or>
</define-gate><define-component name="c"><define-gate name="g"><atleast min="2"><basic-event name="a"/>
<xor><event name="b"/><event name="x"/></xor><event name="y"/></atleast></define-gate></define-component>
<define-CCF-group name="k" model="beta-factor"><members><basic-event name="x"/><basic-event name="y"/></members>
<distribution><float value="0.1"/></distribution><factor><float value="0.2"/></factor></define-CCF-group>
</define-fault-tree><model-data><define-house-event name="h"><constant value="false"/></define-house-event>
<define-parameter name="r"><div><int value="1"/><float value="5e4"/></div></define-parameter>
<define-basic-event name="a"><label>A</label><exponential><parameter name="r"/><system-mission-time/></exponential>
</define-basic-event><define-basic-event name="b"><periodic-test><parameter name="r"/><float value="0.1"/>
<float value="720"/><float value="0"/><system-mission-time/></periodic-test></define-basic-event></model-data>
</opsa-mef>"""
ORDERS = """Equipment|Order Type|Actual start|Actual Finish|Breakdown dur.|Actual work|Total act.costs
P1|PM01|15/01/2024 08:00|15/01/2024 12:30||9|1200.50
P1|PM02|20/02/2024 07:00|20/02/2024 09:00|2|2|300
P2|PM01|03/03/2024 22:00|04/03/2024 04:00|6||80"""


def junk(rng, old):
    if rng.random() < 0.3:
        return rng.choice(OBJECTS)
    old, cut = str(old), rng.randint(0, len(str(old)))
    new = "".join(rng.choices(PIECES, k=rng.randint(0, 3)))
    return rng.choice([new, old[:cut] + new + old[cut:], old[:cut] + new])


def spoiled(rng, frame):
    frame = frame.astype(object)
    row, column = rng.randrange(len(frame)), rng.randrange(frame.shape[1])
    if rng.random() < 0.1:
        return frame.rename(columns={frame.columns[column]: junk(rng, frame.columns[column])})
    frame.iat[row, column] = junk(rng, frame.iat[row, column]) if rng.random() < 0.8 else rng.choice(frame.values.flat)
    return frame


def outcomes(call, rounds):
    """How many calls gave a result; it must be strict JSON."""
    results = 0
    for _ in range(rounds):
        with suppress(mcimp.StudyError):
            results += bool(json.loads(call().to_json(), parse_constant=pytest.fail))
    return results


@pytest.mark.parametrize("name", ["stern-tube", "fuel-supply", "fishing-vessel"])
def test_cells_and_input_lists(name):
    rng, files = random.Random(name), sorted((ROOT / "mcimp" / "data" / name).glob("*.csv"))
    tables = {path.stem: pd.read_csv(path, dtype=str, keep_default_na=False) for path in files}

    def call():
        chosen = rng.choice(list(tables))
        return mcimp.rank(tables | {chosen: spoiled(rng, tables[chosen])})

    assert 0 < outcomes(call, ROUNDS) < ROUNDS


def test_work_orders():
    rng = random.Random(1)
    assert outcomes(lambda: mcimp.history(spoiled(rng, table(ORDERS)), corrective="PM01"), 2 * ROUNDS)


def test_text_files(tmp_path):
    rng, path = random.Random(2), tmp_path / "list.csv"
    text = (ROOT / "mcimp" / "data" / "stern-tube" / "Components.csv").read_bytes()

    def call():
        cut = rng.randrange(len(text))
        new = rng.choice([rng.randbytes(rng.randint(1, 3)), rng.choice(PIECES).encode()])
        path.write_bytes(text[:cut] + new + text[cut + rng.choice([0, 1, 5, 500]) :])
        return mcimp.rank(path)

    assert 0 < outcomes(call, 2 * ROUNDS) < 2 * ROUNDS


def test_open_psa(tmp_path):
    rng, path = random.Random(3), tmp_path / "model.xml"
    tags, values = sorted(set(re.findall(r"<([\w-]+)", MODEL))), re.findall(r'"([^"]*)"', MODEL)
    tags += ["GLM", "Weibull", "histogram", "switch", "cardinality", "iff", "log", "pow", "bin", "case", "bool"]

    def call():
        text = MODEL
        for _ in range(rng.randint(1, 2)):
            pattern, new = rng.choice(
                [
                    (r'(?<==")[^"]*', rng.choice([*values, *PIECES])),
                    (r"<[^<>]*/>", rng.choice(["", *re.findall(r"<[^<>]*/>", MODEL)])),
                    (r' \w+="[^"]*"', ""),
                ]
            )
            found = rng.choice(list(re.finditer(pattern, text)))
            renamed = re.sub(rf"(?<=[</]){rng.choice(tags)}(?=[ />])", rng.choice(tags), text)
            text = rng.choice([renamed, text[: found.start()] + new + text[found.end() :]])
        path.write_text(text, encoding="utf-8")
        return mcimp.measures(path)

    assert 0 < outcomes(call, 8 * ROUNDS) < 8 * ROUNDS
