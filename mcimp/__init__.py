"""Which components deserve maintenance attention first, why, and how sure is that?"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mcimp.problems import StudyError
from mcimp.version import __version__

if TYPE_CHECKING:
    from mcimp.api import (
        Comparison,
        History,
        Measures,
        Ranking,
        Simulation,
        Study,
        ahp_weights,
        compare,
        example,
        history,
        load,
        measures,
        rank,
        simulate,
        template,
    )

__all__ = [
    "Comparison",
    "History",
    "Measures",
    "Ranking",
    "Simulation",
    "Study",
    "StudyError",
    "__version__",
    "ahp_weights",
    "compare",
    "example",
    "history",
    "load",
    "measures",
    "rank",
    "simulate",
    "template",
]


def __getattr__(name: str) -> Any:
    # On first use, so that `mcimp --help` loads no numerical library.
    if name in __all__:
        return getattr(import_module("mcimp.api"), name)
    raise AttributeError(f"module 'mcimp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
