"""Wings and butterflies in the paper's colour code."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from arboreal.discrimination.wing import Wing
from arboreal.graph import Edge
from arboreal.graph.building import both_ways
from arboreal.plots.drawing import MOST_VERTICES, THIN, Positions, Stroke, draw_graph, fitted
from arboreal.plots.placement import place
from arboreal.plots.style import INK, PALE, Style

PROXIMAL_COLOUR = "#dedede"


def draw_wing(
    axes: Axes, wing: Wing, style: Style, marked: Mapping[Edge, Stroke] | None = None
) -> None:
    """With `marked` edges, the others are pale."""
    if len(wing.vertices) > MOST_VERTICES:
        text = f"{len(wing.vertices)} vertices:\ntoo many to draw"
        axes.text(0.5, 0.5, text, ha="center", transform=axes.transAxes)
        return
    positions = fitted(place(wing.vertices, wing.edges), axes)
    fills, strokes = _colours(wing, style)
    plain = THIN if marked is None else (PALE, 0.6)
    draw_graph(
        axes, positions, both_ways(wing.edges), fills, {**(marked or {}), **strokes}, plain=plain
    )


def draw_butterfly(
    axes: Axes, wing: Wing, positions: Positions, style: Style, symbols: dict[str, tuple[str, str]]
) -> None:
    """`positions` are the correct wing's; `symbols` label a vertex there and in the mirror."""
    hinge = positions[wing.reference][0]
    mirrored = {v: np.array([2 * hinge - x, y]) for v, (x, y) in positions.items()}
    for side, points in enumerate((positions, mirrored)):
        labels = {v: pair[side] for v, pair in symbols.items()}
        draw_graph(axes, points, both_ways(wing.edges), *_colours(wing, style), labels)


def add_key(figure: Figure, style: Style, x: float, columns: int) -> None:
    handles = key_handles(style, {})
    figure.legend(
        handles=handles, loc="lower center", bbox_to_anchor=(x, 0), ncols=columns, handlelength=1.4
    )


def key_handles(style: Style, lines: Mapping[str, str]) -> list[Line2D]:
    fills = {
        "reference": style.reference_colour,
        "proximal": PROXIMAL_COLOUR,
        "exit": style.exit_colour,
    }
    handles = [
        Line2D([], [], ls="", marker="o", ms=7, mfc=fill, mec=INK, mew=0.6, label=role)
        for role, fill in fills.items()
    ]
    for label, colour in {"energetic edge": style.energetic_colour, **lines}.items():
        handles.append(Line2D([], [], color=colour, lw=1.5, label=label))
    return handles


def _colours(wing: Wing, style: Style) -> tuple[dict, dict]:
    fills = dict.fromkeys(wing.proximal, PROXIMAL_COLOUR)
    fills |= {wing.reference: style.reference_colour, wing.exit: style.exit_colour}
    return fills, {wing.energetic: (style.energetic_colour, 1.5)}
