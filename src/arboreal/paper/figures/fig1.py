"""Fig. 1: a graph, three of its trees, and their images under Φ."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from arboreal.graph import Edge, Vertex
from arboreal.plots.drawing import draw_graph, fitted
from arboreal.plots.placement import place
from arboreal.plots.style import PAGE_WIDTH, PALE, Style, canvas, letter, literal

TreesByRoot = Mapping[Vertex, Sequence[Sequence[Edge]]]


def draw(edges: Sequence[Edge], trees: TreesByRoot, style: Style) -> Figure:
    """`trees` maps the two roots to their trees, in corresponding order."""
    figure = Figure(figsize=(PAGE_WIDTH, 3.3))
    vertices = list(dict.fromkeys(v for edge in edges for v in edge))
    positions = place(vertices, edges)
    axes = canvas(figure, (0.02, 0.28, 0.25, 0.44))
    draw_graph(axes, fitted(positions, axes), edges)
    letter(figure, "A", 0.01, 0.985)
    figure.text(0.05, 0.968, "Reconstructed graph", va="top")

    first, other = trees
    count = len(trees[first])
    # The first tree, the middle one and the last.
    shown = sorted({0, round((count - 1) / 2), count - 1})
    titles = {
        "B": f"{len(shown)} of the {count} spanning trees rooted at {literal(first)}",
        "C": f"Their images under Φ, rooted at {literal(other)}",
    }
    for row, (name, root) in enumerate({"B": first, "C": other}.items()):
        letter(figure, name, 0.31, 0.985 - 0.5 * row)
        figure.text(0.35, 0.968 - 0.5 * row, titles[name], va="top")
        for column, k in enumerate(shown):
            axes = canvas(figure, (0.33 + 0.225 * column, 0.52 - 0.5 * row, 0.205, 0.39))
            draw_graph(
                axes,
                fitted(positions, axes),
                edges,
                fills={root: style.reference_colour},
                strokes=dict.fromkeys(trees[root][k], (style.energetic_colour, 1.4)),
                plain=(PALE, 0.6),
            )
    return figure
