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
    kind = "Stand-in for the paper's wing" if is_stand_in(wing) else "Correct wing"
    kind = "The published wing, as entered" if summary.get("published") else kind
    letter(figure, "A", 0.01, 0.985)
    figure.text(0.05, 0.968, f"{kind}, $K$ = {len(wing.proximal)}", va="top")
    letter(figure, "B", 0.44, 0.985)
    axes = figure.add_axes((0.52, 0.15, 0.46, 0.75))
    series = [Series("here", [row[2] for row in bins])]
    title = "{samples:,} parameter sets, α = {alpha:g}".format(**summary)
    if published := summary.get("published_counts"):
        bins = published
        series = [
            Series(f"here: {title}", [bar[3] for bar in published], BAR),
            Series("published: about $10^7$ sets", [bar[2] for bar in published], SECOND_BAR),
        ]
        axes.set_position((0.52, 0.15, 0.46, 0.72))
    else:
        figure.text(0.52, 0.968, title, va="top")
    note = f"optimal: {summary['optimal']:,} sets" + " here" * bool(published)
    draw_histogram(
        axes, [row[:2] for row in bins], series, summary, "at the minimum of ε($m$)", note
    )
    return figure
