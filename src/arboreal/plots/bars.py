"""Named positive values, which may span any number of decades."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from arboreal.plots.style import BAR, INK

MOST_BARS = 20


def draw_bars(axes: Axes, labels: Sequence[str], decades: np.ndarray, quantity: str) -> None:
    """From log10 of each value. Values far apart are dots on a logarithmic axis."""
    rows, finite = range(len(labels)), decades[np.isfinite(decades)]
    if len(finite) and np.ptp(finite) > 2:
        axes.plot(decades, rows, "o", color=INK, ms=4)
        for row in np.flatnonzero(np.isneginf(decades)).tolist():
            axes.text(0.01, row, "none", transform=axes.get_yaxis_transform(), va="center")
        axes.grid(axis="y", color="#ececec")
        axes.set_xlabel(rf"$\log_{{10}}$ {quantity}")
    else:
        axes.barh(rows, 10.0**decades, color=BAR)
        axes.set_xlabel(quantity)
    axes.set_yticks(rows, labels)
    axes.set_ylim(max(1, len(labels)) - 0.5, -0.5)
