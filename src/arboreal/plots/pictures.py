"""What the command's --plot draws."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from arboreal.discrimination.formula import drives_around
from arboreal.discrimination.wing import Wing
from arboreal.errors import TooLargeError
from arboreal.graph import Edge, Graph, Vertex, both_ways
from arboreal.plots import curves
from arboreal.plots.drawing import MOST_VERTICES, Stroke, draw_graph, fitted
from arboreal.plots.placement import place
from arboreal.plots.style import BAR, GREY, HIGHLIGHT, INK, PALE, WASH, Style, canvas, literal
from arboreal.plots.wings import add_key, draw_wing

MOST_BARS = 30
STYLE = Style()


def steady_state(graph: Graph, state: Any) -> Figure:
    drawable = len(graph) <= MOST_BARS
    figure = Figure(figsize=(8 if drawable else 5, max(3.6, 0.16 * len(graph) * drawable)))
    decades = np.array(list(state.log_probabilities.values())) / math.log(10)
    if not drawable:
        axes = figure.add_axes((0.17, 0.14, 0.79, 0.8))
        axes.plot(range(1, len(graph) + 1), np.sort(decades)[::-1], color=INK)
        axes.set(xlabel="vertices, from the most probable", ylabel=r"$\log_{10}$ probability")
        return figure
    most = max((abs(flux.net) for flux in state.fluxes), default=0)
    strokes = {
        (a, b) if net > 0 else (b, a): (HIGHLIGHT, 0.6 + 1.6 * abs(net) / most)
        for a, b, net, *_ in state.fluxes
        if net
    }
    title = f"Net flux, by width (the largest is {most:.3g})" if most else "No net flux"
    _draw(figure, (0.02, 0.04, 0.5, 0.84), graph, title, strokes)
    axes = figure.add_axes((0.68, 0.14, 0.29, 0.76))
    if np.ptp(decades[np.isfinite(decades)]) > 2:
        axes.plot(decades, range(len(graph)), "o", color=INK, ms=4)
        axes.grid(axis="y", color="#ececec")
        axes.set_xlabel(r"$\log_{10}$ probability")
    else:
        axes.barh(range(len(graph)), list(state.probabilities.values()), color=BAR)
        axes.set_xlabel("probability")
    axes.set_yticks(range(len(graph)), [literal(v, 16) for v in graph.vertices])
    axes.set_ylim(len(graph) - 0.5, -0.5)
    return figure


def tree_edges(graph: Graph, root: Vertex, chances: Mapping[Edge, float]) -> Figure:
    strokes = {e: (STYLE.energetic_colour, 0.2 + 2 * p) for e, p in chances.items() if p >= 0.01}
    title = "Width is an edge's probability of being in the tree (grey: below 0.01)"
    return _alone(graph, title, strokes, {root: STYLE.reference_colour})


def energetic_edges(graph: Graph, found: Any) -> Figure:
    size = f"{found.lower_bound} to {found.upper_bound}" if found.index is None else found.index
    strokes = dict.fromkeys(found.energetic_edges, (STYLE.energetic_colour, 1.6))
    return _alone(graph, f"Index {size}; energetic edges are magenta", strokes)


def path_entropies(found: Any, vertex: Vertex, root: Vertex) -> Figure:
    figure = Figure(figsize=(5, 3.3), layout="constrained")
    axes = figure.subplots()
    entropy, chance, error = np.array(found.entropies).T
    axes.axvspan(*found.bounds, color=WASH, lw=0, label="range seen" if found.samples else "bounds")
    axes.vlines(entropy, 0, chance, color=GREY, lw=0.8)
    axes.errorbar(entropy, chance, error, fmt="o", color=INK, ms=3.5, lw=0.8, clip_on=False)
    axes.axvline(found.log_ratio, color=HIGHLIGHT, ls="--", label=r"$-\ln\langle e^{-S}\rangle$")
    axes.set(xlabel="path entropy $S$", ylabel="arboreal probability", ylim=(0, None))
    axes.set_title(f"Minimal paths from {literal(vertex)} to {literal(root)} ({found.method})")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def error_ratio(found: Any) -> Figure:
    drives = drives_around(found.m_star or 1)
    lowest = (found.m_star, found.min_error_ratio) if found.m_star else None
    ratios, proximal = [found(m) for m in drives], len(found.wing.proximal)
    return curves.draw({"Eq. 18": curves.Curve(drives, ratios, lowest, 1 / found.alpha, proximal)})


def comb(wing: Wing, best: Any) -> Figure:
    figure = _sized_for(len(wing.vertices))
    parts = {"bypass": [best.bypass] if best.bypass else []}
    if best.comb:
        parts |= {"teeth": [(wing.reference, *tooth) for tooth in best.comb.teeth]}
        parts |= {"spine": [best.comb.spine]}
    colours = {"spine": INK, "teeth": HIGHLIGHT, "bypass": BAR}
    marked = {
        edge: (colours[part], 1.5)
        for part, paths in parts.items()
        for path in paths
        for edge in both_ways(pairwise(path))
    }
    axes = canvas(figure, (0.02, 0.15, 0.96, 0.75))
    draw_wing(axes, wing, STYLE, marked)
    bounds = " to ".join(map(str, dict.fromkeys([best.lower_bound, best.upper_bound])))
    axes.set_title(f"Best exponent {bounds}, with $K$ = {len(wing.proximal)}")
    add_key(figure, STYLE, 0.5, 4, {part: colours[part] for part in colours if parts.get(part)})
    return figure


def _sized_for(vertices: int) -> Figure:
    if vertices > MOST_VERTICES:
        raise TooLargeError(f"at most {MOST_VERTICES} vertices can be drawn; leave out --plot")
    scale = max(1, (vertices / 12) ** 0.5)
    return Figure(figsize=(5.2 * scale, 4 * scale))


def _alone(graph: Graph, title: str, strokes: Mapping, fills: Mapping | None = None) -> Figure:
    figure = _sized_for(len(graph))
    _draw(figure, (0.02, 0.03, 0.96, 0.86), graph, title, strokes, fills)
    return figure


def _draw(
    figure: Figure,
    box: tuple[float, float, float, float],
    graph: Graph,
    title: str,
    strokes: Mapping[Edge, Stroke],
    fills: Mapping[Vertex, str] | None = None,
) -> None:
    axes = canvas(figure, box)
    positions = fitted(place(graph.vertices, graph.edges), axes)
    draw_graph(axes, positions, graph.edges, fills, strokes, plain=(PALE, 0.6))
    axes.set_title(title)
