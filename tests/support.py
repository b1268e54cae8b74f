"""Small studies, random structures, and oracles that know nothing of decision diagrams."""

import io
import itertools
import math
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import mcimp

ROOT = Path(__file__).parent.parent
EXAMPLES = ("stern-tube", "fuel-supply", "fishing-vessel")


def expected(name):
    return pd.read_csv(ROOT / "tests" / "expected" / f"{name}.csv", dtype={"id": str}).set_index("id")


def table(text):
    """A table from lines with | between the cells."""
    lines = "\n".join(line.strip() for line in text.strip().splitlines())
    return pd.read_csv(io.StringIO(lines), sep="|", dtype=str, keep_default_na=False)


def study(components, settings=None, **tables):
    tables = {"Components": components} | {name.replace("_", " "): t for name, t in tables.items()}
    return mcimp.load({name: table(t) if isinstance(t, str) else t for name, t in tables.items()}, settings=settings)


def tree(blocks, **columns):
    """Blocks are (name, type, inputs, k). Each keyword is a column, as a dict by ID."""
    components = pd.DataFrame(columns).rename_axis("ID").rename(columns=lambda name: name.replace("_", " "))
    rows = [(name, kind, ", ".join(inputs), *k) for name, kind, inputs, *k in blocks]
    structure = pd.DataFrame([(*row, None)[:4] for row in rows], columns=["Name", "Type", "Inputs", "k"])
    return {"Components": components, "Structure": structure}


def refusal(call, *arguments, **options):
    with pytest.raises(mcimp.StudyError) as raised:
        call(*arguments, **options)
    return str(raised.value)


def noted(result, words):
    return any(words in note for note in result.notes)


def random_blocks(rng, ids, coherent=True, gates=None):
    """A structure with repeated events and shared blocks. The last block is the top."""
    kinds = ["OR", "AND", "ATLEAST", "SERIES", "PARALLEL", "NEEDS"] + ["NOT", "XOR"] * (not coherent)
    names, unused, blocks = list(ids), set(), []
    count = gates or rng.randint(1, 9)
    for number in range(count):
        kind = rng.choice(kinds[: None if number < count - 1 else 6])
        inputs = rng.sample(names, 1 if kind == "NOT" else rng.randint(1, min(4, len(names))))
        if number == count - 1:
            inputs = sorted(unused.union(inputs))
        k = rng.randint(1, len(inputs)) if kind in ("ATLEAST", "NEEDS") else None
        blocks.append((f"g{number}", kind, inputs, k))
        unused = unused.difference(inputs) | {f"g{number}"}
        names.append(f"g{number}")
    return blocks


def structure_function(blocks):
    def is_down(failed):
        down = set(failed)
        for name, kind, inputs, k in blocks:
            count, n = sum(other in down for other in inputs), len(inputs)
            rules = {"OR": count > 0, "SERIES": count > 0, "AND": count == n, "PARALLEL": count == n}
            rules |= {"NOT": not count, "XOR": count % 2, "ATLEAST": count >= (k or 0), "NEEDS": n - count < (k or 0)}
            if rules[kind]:
                down.add(name)
        return blocks[-1][0] in down

    return is_down


class Enumeration:
    """Every state of the system, in whatever arithmetic the probabilities bring, fractions included."""

    def __init__(self, ids, is_down):
        self.ids = list(ids)
        self.states = [frozenset(s) for n in range(len(ids) + 1) for s in itertools.combinations(ids, n)]
        self.down = {state for state in self.states if is_down(state)}
        self.cut_sets = [s for s in self.down if not any(s - {i} in self.down for i in s)]
        up = set(self.states) - self.down
        self.path_sets = [frozenset(ids) - s for s in up if not any(s | {i} in up for i in ids if i not in s)]

    def probability(self, q, states=None):
        return sum(
            math.prod(q[i] if i in s else 1 - q[i] for i in self.ids) for s in (self.down if states is None else states)
        )

    def birnbaum(self, q, i):
        return self.probability(q | {i: 1}) - self.probability(q | {i: 0})

    def some_cut_set_with(self, q, i):
        holding = [cut for cut in self.cut_sets if i in cut]
        return self.probability(q, [s for s in self.down if any(cut <= s for cut in holding)])


def run(*arguments, cwd):
    """The command line, as its own process."""
    command = [sys.executable, "-m", "mcimp", *map(str, arguments)]
    return subprocess.run(
        command, cwd=cwd, capture_output=True, text=True, encoding="utf-8", env=os.environ | {"PYTHONUTF8": "1"}
    )


def program(name):
    """The path of an outside program. Without it the test is skipped, but in CI it fails."""
    path = shutil.which(name)
    if path is None:
        (pytest.fail if os.environ.get("MCIMP_NO_SKIPS") else pytest.skip)(f"{name} is not installed")
    return path


def convert(paths, ending, folder):
    """Open and save in LibreOffice."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", ending, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=200)
    return [folder / f"{Path(path).stem}.{ending}" for path in paths]


def register(size, seed=0):
    """An illustrative asset list in pairs of twins, with some blanks."""
    rng = random.Random(seed)
    rows = [
        [
            f"Area {i % 3}",
            rng.randint(5, 900) * 1000,
            rng.randint(1, 50),
            rng.choice([0, 24, 500]),
            rng.randint(0, 10),
            None if i % 7 == 3 else rng.randint(1, 90) * 100,
        ]
        for i in range(size // 2)
    ]
    columns = ["Subsystem", "MTBF", "Repair time", "Spare wait", "Safety", "Cost"]
    return pd.DataFrame(rows * 2, pd.Index([f"{i:04d}" for i in range(size)], name="ID"), columns)
