"""The runs of a sweep, side by side."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from arboreal.paper.figures.histogram import EXPONENT_LABEL
from arboreal.plots.style import BAR, GREY, HIGHLIGHT, INK, PAGE_WIDTH, literal


def draw(runs: Sequence[Mapping[str, str]]) -> Figure:
    """`runs` are the rows of sweep.tsv."""
    figure = Figure(figsize=(PAGE_WIDTH, 1.1 + 0.26 * len(runs)), layout="constrained")
    shares, best = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    rows = range(len(runs))
    kinds = {
        "accepted": ("interior minimum", GREY, "|"),
        "above_threshold": (f"exponent above {runs[0]['threshold']}", BAR, "s"),
        "optimal": ("optimal", HIGHLIGHT, "o"),
    }
    least = 0.5 / int(runs[0]["samples"])
    for key, (label, colour, marker) in kinds.items():
        counted = [(k, run) for k, run in enumerate(runs) if int(run[key])]
        shares.errorbar(
            [int(run[key]) / int(run["samples"]) for _, run in counted],
            [k + {"s": -0.14, "o": 0.14}.get(marker, 0) for k, _ in counted],
            xerr=[float(run.get(f"{key}_error", 0)) / int(run["samples"]) for _, run in counted],
            fmt=marker, color=colour, ms=9 if marker == "|" else 4, label=label,
        )  # fmt: skip
    shares.set(
        xscale="log",
        xlim=(least, 1.8),
        xlabel="fraction of parameter sets",
        ylim=(len(runs) - 0.5, -0.5),
    )
    names = "{name}, α = {alpha:g}, [{low:g}, {high:g}]"
    shares.set_yticks(
        rows,
        [
            names.format(
                name=literal(r["wing"]),
                alpha=float(r["alpha"]),
                low=float(r["exponent_low"]),
                high=float(r["exponent_high"]),
            ).replace("[-", "[−")
            for r in runs
        ],
    )
    found = [(float(run["best_exponent"]), k) for k, run in enumerate(runs) if run["best_exponent"]]
    best.plot(
        [x for x, _ in found], [k for _, k in found], "D", color=INK, ms=3.5, label="best set"
    )
    best.plot(
        [int(run["proximal"]) for run in runs], rows, "x", color=GREY, ms=6, label="bound $K$"
    )
    best.set(xlabel=EXPONENT_LABEL, xlim=(0.95, None))
    for axes in (shares, best):
        axes.grid(axis="y", color="#ececec", lw=0.6)
    figure.legend(loc="outside upper center", ncols=5, handletextpad=0.3, columnspacing=1.2)
    return figure
