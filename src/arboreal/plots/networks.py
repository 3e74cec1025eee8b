"""A user's graph as a picture, whatever its names."""

import math
from collections.abc import Mapping

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from arboreal.errors import TooLargeError
from arboreal.graph import Graph, Vertex
from arboreal.plots.drawing import MOST_VERTICES, Stroke, draw_graph, fitted
from arboreal.plots.placement import place
from arboreal.plots.style import PALE, in_points, literal

LONGEST_INSIDE, LONGEST_IN_KEY, KEY_ROWS = 8, 48, 30


def is_numbered(graph: Graph) -> bool:
    """Long names would hide the arrows, so the vertices show numbers and a key has the names."""
    return max(len(str(v)) for v in graph.vertices) > (LONGEST_INSIDE if len(graph) < 25 else 4)


def key_of(graph: Graph) -> list[str]:
    names = [literal(v, LONGEST_IN_KEY) for v in graph.vertices]
    return [f"{k}  {name}" for k, name in enumerate(names, 1)] if is_numbered(graph) else names


def text_width(lines: list[str]) -> float:
    """In points, generously."""
    return 0.62 * mpl.rcParams["font.size"] * max(map(len, lines)) + 10


def size_for(graph: Graph, with_key: bool = True) -> tuple[float, float]:
    """In inches."""
    if len(graph) > MOST_VERTICES:
        raise TooLargeError(f"at most {MOST_VERTICES} vertices can be drawn; leave out --plot")
    scale = max(1, (len(graph) / 12) ** 0.5)
    key = text_width(key_of(graph)) * math.ceil(len(graph) / KEY_ROWS) / 72
    return 5.2 * scale + key * (with_key and is_numbered(graph)), 4 * scale


def draw_network(
    axes: Axes,
    graph: Graph,
    title: str = "",
    strokes: Mapping[int, Stroke] | None = None,
    fills: Mapping[Vertex, str] | None = None,
    with_key: bool = True,
) -> None:
    """`strokes` go by the numbers of edges."""
    size_for(graph)
    width, height = in_points(axes)
    shown: dict[Vertex, Vertex] = {v: v for v in graph.vertices}
    if is_numbered(graph):
        shown, key = {v: k for k, v in enumerate(graph.vertices, 1)}, key_of(graph)
        for start in reversed(range(0, len(key) * with_key, KEY_ROWS)):
            width -= text_width(key)
            axes.text(
                width + 8,
                height / 2,
                "\n".join(key[start : start + KEY_ROWS]),
                va="center",
                linespacing=1.35,
            )
    edges = [(shown[a], shown[b]) for a, b in graph.edges]
    positions = fitted(place(list(shown.values()), edges), axes, max(width, height / 2))
    draw_graph(
        axes,
        positions,
        edges,
        {shown[v]: colour for v, colour in (fills or {}).items()},
        strokes,
        plain=(PALE, 0.6) if strokes is not None else ("#555555", 0.6),
        routes=_routes(graph),
    )
    axes.set_title(title)


def _routes(graph: Graph) -> dict[int, tuple[float, str]]:
    """How far each parallel edge bows to its left, and the name that one of its pair carries."""
    bundles: dict[frozenset[int], list[tuple[int, int]]] = {}
    for k, back in graph.transitions:
        bundles.setdefault(frozenset(graph.pairs[k]), []).append((k, back))
    routes: dict[int, tuple[float, str]] = {}
    for bundle in (bundle for bundle in bundles.values() if len(bundle) > 1):
        bows = np.linspace(-1, 1, len(bundle)) * min(0.6, 0.14 * len(bundle))
        for (k, back), bow in zip(bundle, bows.tolist(), strict=True):
            bow *= 1 if graph.sources[k] < graph.targets[k] else -1
            routes |= {back: (-bow, ""), k: (bow, literal(graph.name(k) or "", 16))}
    return routes
