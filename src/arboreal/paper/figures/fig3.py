"""Fig. 3: the wing, and the histogram of its least error ratios."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from arboreal.discrimination.wing import Wing
from arboreal.paper.figures.histogram import Series, draw_histogram
from arboreal.paper.stand_in import is_stand_in
from arboreal.plots.style import BAR, PAGE_WIDTH, SECOND_BAR, Style, canvas, letter
from arboreal.plots.wings import add_key, draw_wing

Bin = tuple[float, float, int]


def draw(wing: Wing, bins: Sequence[Bin], summary: dict, style: Style) -> Figure:
    figure = Figure(figsize=(PAGE_WIDTH, 3.2))
    draw_wing(canvas(figure, (0.015, 0.16, 0.39, 0.73)), wing, style)
    add_key(figure, style, 0.21, columns=2)
    letter(figure, "A", 0.01, 0.985)
    figure.text(0.05, 0.968, f"{_kind_of(wing, summary)}, $K$ = {len(wing.proximal)}", va="top")

    letter(figure, "B", 0.44, 0.985)
    title = "{samples:,} parameter sets, α = {alpha:g}".format(**summary)
    note = f"optimal: {summary['optimal']:,} sets"
    published = summary.get("published_counts")
    if published:
        # The paper's own bins, with a key in place of the title.
        axes = figure.add_axes((0.52, 0.15, 0.46, 0.72))
        edges = [(lower, upper) for lower, upper, _, _ in published]
        ours = [count for _, _, _, count in published]
        theirs = [count for _, _, count, _ in published]
        series = [
            Series(f"here: {title}", ours, BAR),
            Series("published: about $10^7$ sets", theirs, SECOND_BAR),
        ]
        note += " here"
    else:
        axes = figure.add_axes((0.52, 0.15, 0.46, 0.75))
        edges = [(lower, upper) for lower, upper, _ in bins]
        series = [Series("here", [count for _, _, count in bins])]
        figure.text(0.52, 0.968, title, va="top")
    draw_histogram(axes, edges, series, summary, "at the minimum of ε($m$)", note)
    return figure


def _kind_of(wing: Wing, summary: dict) -> str:
    if summary.get("published"):
        return "The published wing, as entered"
    if is_stand_in(wing):
        return "Stand-in for the paper's wing"
    return "Correct wing"
