"""The sets that Eqs. 34 and 35 reject, beside those that they keep."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure

from arboreal.paper.figures.histogram import Series, draw_histogram
from arboreal.plots.style import BAR, PAGE_WIDTH, SECOND_BAR


def draw(rows: Sequence[Mapping[str, str]], summary: Mapping[str, Any]) -> Figure:
    """`rows` are those of histogram.tsv."""
    figure = Figure(figsize=(PAGE_WIDTH * 0.7, 3.3))
    axes = figure.add_axes((0.12, 0.14, 0.85, 0.72))
    kept = f"kept: least at $m_*$ ({summary['optimal']:,} optimal)"
    dropped = f"rejected: least as $m$ → 0 or ∞ ({summary['rejected_optimal']:,} optimal)"
    series = [
        Series(kept, [int(row["count"]) for row in rows], BAR),
        Series(dropped, [int(row["rejected"]) for row in rows], SECOND_BAR),
    ]
    bins = [(float(row["lower"]), float(row["upper"])) for row in rows]
    draw_histogram(axes, bins, series, summary, "at the least ε", "optimal")
    return figure
