"""The runs of a sweep, side by side."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from arboreal.plots.curves import EXPONENT_LABEL
from arboreal.plots.style import BAR, GREY, HIGHLIGHT, INK, PAGE_WIDTH, literal

Run = Mapping[str, str]


class Mark(NamedTuple):
    """How a count is shown. `offset` moves it off its row, clear of the others."""

    label: str
    colour: str
    marker: str
    size: float
    offset: float


def draw(runs: Sequence[Run]) -> Figure:
    """`runs` are the rows of sweep.tsv."""
    figure = Figure(figsize=(PAGE_WIDTH, 1.1 + 0.26 * len(runs)), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    _draw_shares(left, runs)
    left.set_ylim(len(runs) - 0.5, -0.5)
    left.set_yticks(range(len(runs)), [_name_of(run) for run in runs])
    _draw_best_exponents(right, runs)
    for axes in (left, right):
        axes.grid(axis="y", color="#ececec", lw=0.6)
    figure.legend(loc="outside upper center", ncols=5, handletextpad=0.3, columnspacing=1.2)
    return figure


def _draw_shares(axes: Axes, runs: Sequence[Run]) -> None:
    marks = {
        "accepted": Mark("interior minimum", GREY, "|", 9, 0),
        "above_threshold": Mark(f"exponent above {runs[0]['threshold']}", BAR, "s", 4, -0.14),
        "optimal": Mark("optimal", HIGHLIGHT, "o", 4, 0.14),
    }
    for key, mark in marks.items():
        # A count of zero has no place on a logarithmic axis.
        shown = {row: run for row, run in enumerate(runs) if int(run[key]) > 0}
        axes.errorbar(
            [int(run[key]) / int(run["samples"]) for run in shown.values()],
            [row + mark.offset for row in shown],
            xerr=[
                float(run.get(f"{key}_error", 0)) / int(run["samples"]) for run in shown.values()
            ],
            fmt=mark.marker,
            color=mark.colour,
            ms=mark.size,
            label=mark.label,
        )
    half_a_count = 0.5 / int(runs[0]["samples"])
    axes.set(xscale="log", xlim=(half_a_count, 1.8), xlabel="fraction of parameter sets")


def _draw_best_exponents(axes: Axes, runs: Sequence[Run]) -> None:
    rows = [row for row, run in enumerate(runs) if run["best_exponent"]]
    exponents = [float(runs[row]["best_exponent"]) for row in rows]
    axes.plot(exponents, rows, "D", color=INK, ms=3.5, label="best set")
    bounds = [int(run["proximal"]) for run in runs]
    axes.plot(bounds, range(len(runs)), "x", color=GREY, ms=6, label="bound $K$")
    axes.set(xlabel=EXPONENT_LABEL, xlim=(0.95, None))


def _name_of(run: Run) -> str:
    exponents = f"[{float(run['exponent_low']):g}, {float(run['exponent_high']):g}]"
    return f"{literal(run['wing'])}, α = {float(run['alpha']):g}, {exponents.replace('-', '−')}"
