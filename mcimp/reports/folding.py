"""A structure as a tree small enough to draw: the most important blocks open, the rest folded."""

import heapq
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count

from mcimp.study.model import Block, Conditions, Study

BOXES, DEPTH = 48, 7


@dataclass
class Part:
    name: str
    importance: float  # of a block: that of its most important component
    remark: str = ""
    block: Block | None = None  # None for a component, and for a block that is folded
    parts: list["Part"] = field(default_factory=list)
    folded: bool = False


def rule(block: Block) -> str:
    """A block's type in a few words."""
    n = len(block.inputs)
    words = {
        "NEEDS": f"needs {block.k} of {n}",
        "STANDBY": f"standby, {block.k} of {n} run",
        "ATLEAST": f"{block.k} of {n} fail",
    }
    return words.get(block.type, block.type.lower() if block.type in ("SERIES", "PARALLEL") else block.type)


def condition(conditions: Conditions) -> str:
    return "if " + ", ".join(name if wanted else f"not {name}" for name, wanted in conditions) if conditions else ""


def fold(study: Study, importance: Mapping[str, float]) -> Part:
    assert study.top is not None
    weight = dict(importance)
    for name, block in study.blocks.items():
        weight[name] = max(weight[other] for other in block.inputs)

    def closed(name: str) -> Part:
        if name not in study.blocks:
            return Part(name, weight[name], condition(study.only_if.get(name, ())))
        return Part(name, weight[name], f"{len(study.blocks[name].inputs):,} inputs", folded=True)

    top, room, opened = closed(study.top), BOXES - 1, set()
    queue, serial = [(0.0, 0, 0, top)], count(1)
    while queue:
        _, _, depth, part = heapq.heappop(queue)
        block = study.blocks[part.name]
        inputs = list(block.inputs)
        # A block that cannot be shown whole shows its leaders, and leaves room to open some of them.
        whole = len(inputs) <= room + 1 and (len(inputs) <= 20 or not any(name in study.blocks for name in inputs))
        kept = set(
            inputs
            if whole
            else sorted(inputs, key=weight.__getitem__, reverse=True)[: min(room, 20 if depth == 0 else 5)]
        )
        if part.name in opened or depth >= DEPTH or (not whole and len(kept) < 2):
            continue
        opened.add(part.name)
        part.block, part.folded, part.remark = block, False, condition(block.only_if)
        part.parts = [closed(name) for name in inputs if name in kept]
        for child in (child for child in part.parts if child.folded):
            heapq.heappush(queue, (-child.importance, next(serial), depth + 1, child))
        if rest := [weight[name] for name in inputs if name not in kept]:
            part.parts.append(Part(f"{len(rest):,} more", max(rest), folded=True))
        room -= len(part.parts) - 1
    return top
