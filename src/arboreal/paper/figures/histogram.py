"""Counts of parameter sets by their exponent, as in Fig. 3B."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from arboreal.plots.style import BAR, HIGHLIGHT, WASH

EXPONENT_LABEL = r"$\ln\,\varepsilon\;/\,\ln\,\varepsilon_\mathrm{eq}$"


class Series(NamedTuple):
    """Without a colour, the optimal bars stand out from the rest."""

    label: str
    counts: Sequence[int]
    colour: str | None = None


def draw_histogram(
    axes: Axes,
    bins: Sequence[tuple[float, float]],
    series: Sequence[Series],
    summary: Mapping[str, Any],
    where: str,
    note: str,
) -> None:
    """`where` ends the label of the x axis, and `note` goes on the optimal range."""
    top, font_size = summary["proximal"], mpl.rcParams["font.size"]
    axes.set(xlabel=f"{EXPONENT_LABEL} {where}", ylabel="parameter sets", yscale="log")
    if not bins:
        axes.set(xticks=[], yticks=[])
        axes.minorticks_off()
        text = f"No exponent can exceed {summary['threshold']:g}\nwhen $K$ = {top} (Eq. 19)"
        axes.text(0.5, 0.5, text, ha="center", transform=axes.transAxes)
        return
    lower, upper = np.array(bins).T
    counts, end = np.array([each.counts for each in series]), max(top, upper[-1])
    # A gap between the bins shows which bars share one.
    gap, span = 0.1 * (upper - lower) * (len(series) > 1), end - lower[0]
    width = (upper - lower - 2 * gap) / len(series)
    slots, longest = round(span / np.median(width)), len(f"{counts.max():,}")
    crowded = longest * slots * font_size > 400
    # Leave room over each bar for its count, and on the right for the note on the optimal range.
    text_height = font_size / 170
    room = 1 - text_height * (0.7 * longest if crowded else 1.8)
    room -= 4 * text_height * (upper > end - 0.5 * span)
    decades = np.max(np.log10(np.maximum(counts, 5) / 0.5) / np.maximum(room, 0.2))
    axes.set(xlim=(lower[0] - 0.015 * span, end), ylim=(0.5, 0.5 * 10**decades))
    for k, (label, heights, colour) in enumerate(series):
        colours = colour or [HIGHLIGHT if low >= top - 1 else BAR for low in lower]
        left = lower + gap + k * width
        axes.bar(left, heights, width, align="edge", color=colours, ec="white", lw=0.6, label=label)
        for middle, count in zip(left + width / 2, heights, strict=True):
            axes.annotate(
                f"{count:,}",
                (middle, max(count, 0.5)),
                (0, 2),
                textcoords="offset points",
                ha="center",
                va="bottom",
                rotation=90 * crowded,
                size=min(font_size * 0.92, 215 / slots),
            )
    if len(series) > 1:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.1, borderpad=0.2)
    ticks = [lower[0]]
    for edge in sorted({*lower, *upper}):
        ticks += [edge] * bool(edge - ticks[-1] > span / 10.5)
    axes.set_xticks(ticks)
    axes.axvspan(max(lower[0], top - 1), top, color=WASH, zorder=0, lw=0)
    bound = r"\varepsilon_\mathrm{eq}"
    nearer = bound if top == 2 else f"{bound}^{{{top - 1}}}"
    unseen = ", not all shown" if lower[0] > top - 1 else ""
    axes.annotate(
        f"{note}{unseen}\n" + rf"${bound}^{{{top}}} < \varepsilon < {nearer}$",
        (top, 1),
        (-4, -4),
        xycoords=axes.get_xaxis_transform(),
        textcoords="offset points",
        ha="right",
        va="top",
        linespacing=1.4,
    )
