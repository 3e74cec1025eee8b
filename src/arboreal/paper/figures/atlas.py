"""The atlas: where the stand-in and the paper's tail sit among all the small wings."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator

from arboreal.plots.style import BAR, GREY, HIGHLIGHT, INK, PAGE_WIDTH, literal

Rows = Sequence[Mapping[str, str]]

PAPERS_TAIL = 0.012
PERCENT = FuncFormatter(lambda value, _: f"{100 * value:g}%")


def draw(
    wings: Rows, trees: Rows, name: str, threshold: float, samples: int, is_papers: bool
) -> Figure:
    """`trees` are the sampling trees of the wing called `name`, its own first."""
    figure = Figure(figsize=(PAGE_WIDTH, 5.2), layout="constrained")
    panels = figure.subplot_mosaic("AA;BC")

    def column(rows: Rows, key: str) -> np.ndarray:
        # An empty tail is drawn at half a count.
        return np.array([max(float(row[key]), 0.5 / samples) for row in rows])

    tail, deep = column(wings, "tail_fraction"), column(wings, "depth_first_tail_fraction")
    best, own = column(wings, "best_exponent"), column(trees, "tail_fraction")
    optimal = best > int(wings[0]["proximal"]) - 1
    groups = [
        (members, colour)
        for members, colour in ((~optimal, BAR), (optimal, HIGHLIGHT))
        if members.any()
    ]
    label = f"tail: share of sets with an exponent above {threshold:g}"

    axes = panels["A"]
    axes.hist(
        [tail[members] for members, _ in groups],
        _bins(tail, 8),
        stacked=True,
        color=[colour for _, colour in groups],
        label=[f"{m.sum():,} wings with best exponent {_span(best[m])}" for m, _ in groups],
        ec="white",
        lw=0.4,
    )
    axes.set(xlabel=label, ylabel="wings", title=f"All {len(wings):,} wings")
    _mark(axes, own[0], f"{literal(name)}: {own[0]:.2%}", is_papers)
    axes.legend(loc="upper left", reverse=True)

    axes = panels["B"]
    for members, colour in groups:
        axes.plot(tail[members], deep[members], ".", color=colour, ms=2.5, mew=0)
    limits = (min(tail.min(), deep.min()) / 2, max(tail.max(), deep.max()) * 2)
    axes.plot(limits, limits, color=GREY, lw=0.6, zorder=0)
    axes.set(xlabel="tail, breadth-first tree", ylabel="tail, depth-first tree", yscale="log")
    axes.set(xlim=limits, ylim=limits, title="Each wing, with two sampling trees")
    axes.yaxis.set_major_formatter(PERCENT)

    axes = panels["C"]
    axes.hist(own, _bins(own, 10), color=GREY, ec="white", lw=0.4)
    axes.set(
        xlabel="tail",
        ylabel="sampling trees",
        title=f"{literal(name)}, with {len(own)} sampling trees",
    )
    _mark(axes, own[0], "its own tree", False)

    for letter, axes in panels.items():
        axes.set_xscale("log")
        if np.ptp(np.log10(axes.get_xlim())) < 2:
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter(PERCENT)
        axes.xaxis.set_minor_formatter("")
        axes.annotate(
            letter,
            (0, 1),
            (-38, 6),
            xycoords="axes fraction",
            textcoords="offset points",
            size="x-large",
            weight="bold",
        )
    return figure


def _bins(values: np.ndarray, per_decade: int) -> list[float]:
    steps = np.log10([values.min(), values.max()]) * per_decade
    return [10 ** (k / per_decade) for k in range(int(steps[0]) - 1, int(steps[1]) + 2)]


def _span(exponents: np.ndarray) -> str:
    return " to ".join(dict.fromkeys(f"{x:.2f}" for x in (exponents.min(), exponents.max())))


def _mark(axes: Axes, tail: float, label: str, with_paper: bool) -> None:
    top = 1.25 * axes.get_ylim()[1]
    axes.set_ylim(0, top)
    axes.plot(tail, 0.93 * top, "v", color=INK, ms=5)
    axes.annotate(
        label, (tail, 0.93 * top), (-6, 0), textcoords="offset points", ha="right", va="center"
    )
    axes.vlines(
        PAPERS_TAIL if with_paper else tail, 0, top * (1 if with_paper else 0.93), INK, "--", lw=0.8
    )
    if with_paper:
        axes.annotate(
            "the paper: 1.2%",
            (PAPERS_TAIL, 0.93 * top),
            (6, 0),
            textcoords="offset points",
            va="center",
        )
