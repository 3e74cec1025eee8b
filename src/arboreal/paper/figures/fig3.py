"""Fig. 3: the wing, and the histogram of its least error ratios."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from arboreal.discrimination.wing import Wing
from arboreal.paper.stand_in import is_stand_in
from arboreal.plots.style import BAR, HIGHLIGHT, PAGE_WIDTH, WASH, Style, canvas, letter
from arboreal.plots.wings import add_key, draw_wing

Bin = tuple[float, float, int]

EXPONENT_LABEL = r"$\ln\,\varepsilon\;/\,\ln\,\varepsilon_\mathrm{eq}$"


def draw(wing: Wing, bins: Sequence[Bin], summary: dict, style: Style) -> Figure:
    figure = Figure(figsize=(PAGE_WIDTH, 3.2))
    draw_wing(canvas(figure, (0.015, 0.16, 0.39, 0.73)), wing, style)
    add_key(figure, style, 0.21, columns=2)
    kind = "Stand-in for the paper's wing" if is_stand_in(wing) else "Correct wing"
    letter(figure, "A", 0.01, 0.985)
    figure.text(0.05, 0.968, f"{kind}, $K$ = {len(wing.proximal)}", va="top")
    letter(figure, "B", 0.44, 0.985)
    figure.text(
        0.52, 0.968, "{samples:,} parameter sets, α = {alpha:g}".format(**summary), va="top"
    )
    _histogram(figure.add_axes((0.52, 0.15, 0.46, 0.75)), bins, summary)
    return figure


def _histogram(axes: Axes, bins: Sequence[Bin], summary: dict) -> None:
    top = summary["proximal"]
    axes.set(
        xlabel=f"{EXPONENT_LABEL} at the minimum of ε($m$)", ylabel="parameter sets", yscale="log"
    )
    if not bins:
        axes.set(xticks=[], yticks=[])
        axes.minorticks_off()
        text = f"No exponent can exceed {summary['threshold']:g}\nwhen $K$ = {top} (Eq. 19)"
        axes.text(0.5, 0.5, text, ha="center", transform=axes.transAxes)
        return
    lower, upper, counts = map(np.array, zip(*bins, strict=True))
    crowded = len(f"{counts.max():,}") * len(bins) * mpl.rcParams["font.size"] > 400
    # Leave room over each bar for its count, and on the right for the note on the optimal range.
    text_height = mpl.rcParams["font.size"] / 170
    room = 1 - text_height * (0.7 * len(f"{counts.max():,}") if crowded else 1.8)
    room -= 4 * text_height * (upper > top - 0.5 * (top - lower[0]))
    decades = np.max(np.log10(np.maximum(counts, 5) / 0.5) / np.maximum(room, 0.2))
    axes.set(xlim=(lower[0] - 0.015 * (top - lower[0]), top), ylim=(0.5, 0.5 * 10**decades))
    colours = [HIGHLIGHT if low >= top - 1 else BAR for low in lower]
    axes.bar(lower, counts, upper - lower, align="edge", color=colours, ec="white", lw=0.6)
    for middle, count in zip((lower + upper) / 2, counts, strict=True):
        axes.annotate(
            f"{count:,}",
            (middle, max(count, 0.5)),
            (0, 2),
            textcoords="offset points",
            ha="center",
            va="bottom",
            rotation=90 * crowded,
            size=min(mpl.rcParams["font.size"] * 0.92, 215 / len(bins)),
        )
    axes.set_xticks([*lower, top][:: -(-len(bins) // 10)])
    start = max(lower[0], top - 1)
    axes.axvspan(start, top, color=WASH, zorder=0, lw=0)
    bound = r"\varepsilon_\mathrm{eq}"
    nearer = bound if top == 2 else f"{bound}^{{{top - 1}}}"
    unseen = ", not all shown" if lower[0] > top - 1 else ""
    axes.annotate(
        f"optimal: {summary['optimal']:,} sets{unseen}\n"
        + rf"${bound}^{{{top}}} < \varepsilon < {nearer}$",
        (top, 1),
        (-4, -4),
        xycoords=axes.get_xaxis_transform(),
        textcoords="offset points",
        ha="right",
        va="top",
        linespacing=1.4,
    )
