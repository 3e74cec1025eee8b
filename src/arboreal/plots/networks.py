"""A user's graph as a picture, whatever its names."""

import math
from collections.abc import Mapping

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from arboreal.errors import TooLargeError
from arboreal.graph import Graph, Vertex
from arboreal.plots.drawing import MOST_VERTICES, Bow, Stroke, draw_graph, fitted
from arboreal.plots.placement import place
from arboreal.plots.style import DARK_GREY, PALE, POINTS_PER_INCH, in_points, literal

# The longest names, in characters: inside a vertex, there in a crowded graph, and elsewhere.
LONGEST_INSIDE = 8
LONGEST_INSIDE_IF_CROWDED = 4
LONGEST_IN_KEY = 48
LONGEST_ON_EDGE = 16
CROWDED_FROM = 25
KEY_ROWS = 30
# A generous width of a character, in font sizes; and the space beside a column, in points.
CHARACTER_WIDTH = 0.62
COLUMN_GAP = 10
KEY_INDENT = 8
# The size in inches of a picture of up to so many vertices. With more, its area grows in step.
USUAL_WIDTH = 5.2
USUAL_HEIGHT = 4
USUAL_VERTICES = 12
# How far the outermost of some parallel edges bows: for each of them, and at most.
BOW_PER_EDGE = 0.14
WIDEST_BOW = 0.6


def is_numbered(graph: Graph) -> bool:
    """Long names would hide the arrows, so the vertices show numbers and a key has the names."""
    longest = LONGEST_INSIDE if len(graph) < CROWDED_FROM else LONGEST_INSIDE_IF_CROWDED
    return any(len(str(vertex)) > longest for vertex in graph.vertices)


def key_of(graph: Graph) -> list[str]:
    """The vertices' names, each after its number if the picture shows numbers."""
    names = [literal(vertex, LONGEST_IN_KEY) for vertex in graph.vertices]
    if not is_numbered(graph):
        return names
    return [f"{number}  {name}" for number, name in enumerate(names, 1)]


def text_width(lines: list[str]) -> float:
    """In points, generously."""
    return CHARACTER_WIDTH * mpl.rcParams["font.size"] * max(map(len, lines)) + COLUMN_GAP


def size_for(graph: Graph, with_key: bool = True) -> tuple[float, float]:
    """In inches."""
    _require_drawable(graph)
    scale = max(1, math.sqrt(len(graph) / USUAL_VERTICES))
    width = USUAL_WIDTH * scale
    if with_key and is_numbered(graph):
        columns = math.ceil(len(graph) / KEY_ROWS)
        width += columns * text_width(key_of(graph)) / POINTS_PER_INCH
    return width, USUAL_HEIGHT * scale


def _require_drawable(graph: Graph) -> None:
    if len(graph) > MOST_VERTICES:
        raise TooLargeError(f"at most {MOST_VERTICES} vertices can be drawn; leave out --plot")


def draw_network(
    axes: Axes,
    graph: Graph,
    title: str = "",
    strokes: Mapping[int, Stroke] | None = None,
    fills: Mapping[Vertex, str] | None = None,
    with_key: bool = True,
) -> None:
    """`strokes` pick out edges by their numbers, and the others are then pale."""
    _require_drawable(graph)
    width, height = in_points(axes)
    shown_as: dict[Vertex, Vertex] = {vertex: vertex for vertex in graph.vertices}
    if is_numbered(graph):
        shown_as = {vertex: number for number, vertex in enumerate(graph.vertices, 1)}
        if with_key:
            width = _draw_key(axes, key_of(graph), width, height)
    edges = [(shown_as[source], shown_as[target]) for source, target in graph.edges]
    # On narrow axes the graph runs into the key, which is better than its having no room.
    positions = fitted(place(list(shown_as.values()), edges), axes, max(width, height / 2))
    draw_graph(
        axes,
        positions,
        edges,
        {shown_as[vertex]: colour for vertex, colour in (fills or {}).items()},
        strokes,
        plain=(DARK_GREY if strokes is None else PALE, 0.6),
        bows=_bows_of_parallel_edges(graph),
    )
    axes.set_title(title)


def _draw_key(axes: Axes, key: list[str], width: float, height: float) -> float:
    """In columns, from the right edge inwards. Returns the width that is left."""
    for first in reversed(range(0, len(key), KEY_ROWS)):
        width -= text_width(key)
        column = "\n".join(key[first : first + KEY_ROWS])
        axes.text(width + KEY_INDENT, height / 2, column, va="center", linespacing=1.35)
    return width


def _bows_of_parallel_edges(graph: Graph) -> dict[int, Bow]:
    """By edge number. Of an edge and its reverse, one carries the name."""
    bundles: dict[frozenset[int], list[tuple[int, int]]] = {}
    for edge, reverse in graph.transitions:
        bundles.setdefault(frozenset(graph.pairs[edge]), []).append((edge, reverse))
    bows = {}
    for bundle in bundles.values():
        if len(bundle) == 1:
            continue
        amounts = np.linspace(-1, 1, len(bundle)) * min(WIDEST_BOW, BOW_PER_EDGE * len(bundle))
        for (edge, reverse), amount in zip(bundle, amounts.tolist(), strict=True):
            # Left and right change places for an edge that runs the other way.
            to_left = amount if graph.sources[edge] < graph.targets[edge] else -amount
            bows[edge] = Bow(to_left, literal(graph.name(edge) or "", LONGEST_ON_EDGE))
            if reverse >= 0:
                bows[reverse] = Bow(-to_left, "")
    return bows
