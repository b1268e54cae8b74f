"""How a measure or criterion is declared. Reports, messages and the docs take their words from here."""

import math
from dataclasses import dataclass

_CAPITALS = ("id", "raw", "rrw", "fci", "deci", "dtci", "mtbf", "se")


@dataclass(frozen=True)
class Quantity:
    name: str
    meaning: str  # what a planner learns from it
    formula: str = ""
    also_known_as: str = ""
    direction: str = "higher"  # which values rank first
    share: bool = False  # of a whole, and so shown in per cent
    phrase: str = ""  # for a reason, with {} where the value goes
    superlative: str = ""  # for the component that leads on it
    reads: tuple[str, ...] = ()  # the columns of Components that its value hangs on


def label(name: str) -> str:
    """A name as a heading. The user's own names stay as typed."""
    if not name.isidentifier() or not name.islower():
        return name
    words = " ".join(word.upper() if word in _CAPITALS else word for word in name.split("_"))
    words = words.replace("vesely fussell", "Vesely-Fussell").replace("barlow proschan", "Barlow-Proschan")
    return words[:1].upper() + words[1:].replace("birnbaum", "Birnbaum")


def figure(value: float, digits: int = 3) -> str:
    """A number for reading: whole from 100, else to a few digits."""
    if not math.isfinite(value):
        return "" if math.isnan(value) else "infinite"
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value:.{digits}g}"


def per_cent(share: float) -> str:
    return f"{figure(100 * share, 2)} %"
