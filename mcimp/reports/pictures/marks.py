"""What the pictures share: short labels and the colour scale of importance."""

import re
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize

from mcimp.reports import palette

# Lightness falls steadily, so it reads in grey and with any colour vision.
_SHADES = ListedColormap(colormaps["YlOrBr"](np.linspace(0.02, 0.9, 40)))


def short(text: object, most: int = 24) -> str:
    """Tags often differ only at the end, so the middle goes."""
    plain = re.sub("[\x00-\x1f\ufffe\uffff]", " ", str(text))
    return plain if len(plain) <= most else f"{plain[: most // 2]}…{plain[-((most - 1) // 2) :]}"


class Scale(ScalarMappable):
    def __init__(self, values: Any) -> None:
        finite = np.asarray(values)[np.isfinite(values)]
        self.low, self.high = float(finite.min(initial=0)), float(finite.max(initial=0)) or 1.0
        super().__init__(Normalize(self.low, self.high, clip=True), _SHADES)

    def fill(self, value: float) -> Any:
        return _SHADES(self._place(value))

    def ink(self, value: float) -> str:
        return "white" if self._place(value) > 0.68 else palette.INK

    def _place(self, value: float) -> float:
        return float(np.clip(np.nan_to_num((value - self.low) / (self.high - self.low)), 0, 1))

    def legend(self, ax: Axes, name: str, **where: Any) -> None:
        bar = ax.figure.colorbar(self, label=name, **(where or {"ax": ax, "aspect": 35, "pad": 0.02}))
        bar.ax.spines[:].set_visible(False)
