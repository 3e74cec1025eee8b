"""Draws a directed graph on a `canvas`, with a pair of arrows for each reversible edge."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import FancyArrowPatch, Polygon

from arboreal.graph import Edge, Vertex
from arboreal.graph.building import both_ways
from arboreal.plots.placement import MOST_ANNEALED
from arboreal.plots.style import INK, literal

Stroke = tuple[str, float]
Positions = Mapping[Vertex, np.ndarray]

THIN: Stroke = (INK, 0.6)
GAP = 1.7
MOST_VERTICES = 80


def fitted(positions: Positions, axes: Axes, width: float | None = None) -> Positions:
    """The positions scaled to fill the canvas, stretched by at most a half either way."""
    points = np.array(list(positions.values()), float)
    size = np.array([width or axes.get_xlim()[1], axes.get_ylim()[1]])
    margin = _half_size(
        max((literal(v, 16) for v in positions), key=len), mpl.rcParams["font.size"]
    )
    scale = (size - 2 * (margin + 3)) / np.maximum(np.ptp(points, axis=0), 1e-9)
    middle = (points.max(axis=0) + points.min(axis=0)) / 2
    points = (points - middle) * np.minimum(scale, 1.5 * scale.min()) + size / 2
    return dict(zip(positions, points, strict=True))


def _half_size(label: str, font_size: float) -> np.ndarray:
    return font_size * np.array([max(0.85, 0.33 * len(label) + 0.3), 0.85])


def draw_graph(
    axes: Axes,
    positions: Positions,
    edges: Sequence[Edge],
    fills: Mapping[Vertex, str] | None = None,
    strokes: Mapping[Any, Stroke] | None = None,
    labels: Mapping[Vertex, str] | None = None,
    plain: Stroke = THIN,
    routes: Mapping[int, tuple[float, str]] | None = None,
) -> None:
    """`labels` are drawn as they are; a vertex without one shows its name, literally.

    `strokes` go by edge or by its number. `routes` bow some edges to their left, and name them.
    """
    font_size = mpl.rcParams["font.size"] * min(1, (24 / len(positions)) ** 0.25)
    halves = {}
    for vertex, centre in positions.items():
        fill, name = (fills or {}).get(vertex, "white"), literal(vertex, 16)
        halves[vertex] = half = _half_size("1" if vertex in (labels or {}) else name, font_size)
        axes.add_patch(_outline(centre, half, fill))
        colour = "white" if np.dot(to_rgb(fill), (0.3, 0.6, 0.1)) < 0.45 else INK
        text = (labels or {}).get(vertex, name)
        x, y = centre
        axes.text(x, y, text, ha="center", va="center_baseline", color=colour, size=font_size)
    present = set(edges)
    setback = _setbacks(positions, edges)
    for k, (a, b) in enumerate(edges):
        start, end = positions[a], positions[b]
        along = (end - start) / max(np.hypot(*(end - start)), 1e-9)
        left, (bow, name) = np.array([-along[1], along[0]]), (routes or {}).get(k, (0, ""))
        aside = GAP * left * ((b, a) in present) + 14 * bow * left
        colour, width = (strokes or {}).get((a, b)) or (strokes or {}).get(k, plain)
        if name:
            x, y = (start + end) / 2 + left * bow * (14 + np.hypot(*(end - start)) / 2)
            backing = {"fc": "white", "ec": "none", "pad": 1}
            axes.text(x, y, name, ha="center", va="center", size=0.9 * font_size, bbox=backing)
        arrow = FancyArrowPatch(
            start + aside + along * max(_to_rim(halves[a], along), setback[a, b] * 0.8),
            end + aside - along * max(_to_rim(halves[b], along), setback[b, a]),
            arrowstyle=f"-|>,head_length={3 + width},head_width={0.9 + 0.4 * width}",
            connectionstyle=f"arc3,rad={-bow}",
            shrinkA=1,
            shrinkB=1,
            color=colour,
            linewidth=width,
            joinstyle="miter",
            clip_on=False,
            zorder=2 + width / 10,
        )
        axes.add_patch(arrow)


def _outline(centre: np.ndarray, half: np.ndarray, fill: str) -> Polygon:
    """A circle, or for a long name two half circles drawn apart."""
    turn = np.linspace(0, 2 * np.pi, 96, endpoint=False) + np.pi / 96
    x = half[1] * np.cos(turn) + np.sign(np.cos(turn)) * (half[0] - half[1])
    rim = centre + np.column_stack([x, half[1] * np.sin(turn)])
    return Polygon(rim, fc=fill, ec=INK, lw=0.6, zorder=3, clip_on=False)


def _setbacks(positions: Positions, edges: Sequence[Edge]) -> dict[Edge, float]:
    """How far from vertex a the arrows towards b must stop to clear the edges beside them."""
    rays: dict[Vertex, dict[Vertex, complex]] = {v: {} for v in positions}
    for a, b in both_ways(edges):
        rays[a][b] = complex(*(positions[b] - positions[a]))
    # In a crowded picture, an arrow that stops short seems to belong to another vertex.
    setbacks, longest = {}, np.inf if len(positions) <= MOST_ANNEALED else 0
    for a, around in rays.items():
        for b, ray in around.items():
            angles = [abs(np.angle(ray * x.conjugate())) for c, x in around.items() if c != b]
            clear = 1.5 * GAP / np.tan(max(min(angles, default=3), 0.05) / 2)
            setbacks[a, b] = min(clear, abs(ray) / 4, longest)
    return setbacks


def _to_rim(half: np.ndarray, along: np.ndarray) -> float:
    """The distance from the centre of a rounded box to its outline."""
    reach = np.linspace(0, half[0], 60)
    beyond = np.hypot(np.maximum(0, reach * abs(along[0]) - half[0] + half[1]), reach * along[1])
    return float(reach[beyond <= half[1] + 1e-6][-1])
