"""The picture of each kind of result: what `draw` and the command's --plot show."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from arboreal.discrimination.formula import drives_around
from arboreal.errors import ArborealError
from arboreal.graph import Edge, Graph, Vertex
from arboreal.graph.building import both_ways
from arboreal.plots import curves, kinetics
from arboreal.plots.bars import MOST_BARS, draw_bars
from arboreal.plots.drawing import MOST_VERTICES
from arboreal.plots.networks import draw_network, key_of, size_for, text_width
from arboreal.plots.style import BAR, GREY, HIGHLIGHT, INK, WASH, Style, in_points, literal
from arboreal.plots.wings import draw_wing, key_handles

STYLE = Style()


def draw(result: Any, ax: Axes | None = None) -> Axes:
    """Draw a graph, or the result of an analysis.

    Parameters
    ----------
    result : a `Graph`, or what `steady_state`, `passage`, `cycle_fluxes`, `scan`, `sensitivities`,
        `entropy_production_index`, `path_entropies`, `error_ratio`, `screen` or `best_exponent`
        gives
    ax : where to draw; by default a new figure of pyplot's

    >>> from arboreal import steady_state
    >>> draw(steady_state([("open", "shut", 3, 1)]), Figure().subplots()).get_xlabel()
    'probability'
    """
    drawer = _DRAWERS.get("Graph" if isinstance(result, Graph) else type(result).__name__)
    if not drawer:
        raise ArborealError(f"a {type(result).__name__} cannot be drawn; see help(arboreal.draw)")
    if ax is None:
        from matplotlib import pyplot

        ax = _axes_for(result, pyplot.figure)
    drawer(ax, result)
    return ax


def picture(result: Any) -> Figure:
    """A figure that belongs to no window."""
    return draw(result, _axes_for(result, Figure)).figure  # type: ignore[return-value]


def _axes_for(result: Any, new_figure: Callable[..., Figure]) -> Axes:
    kind = type(result).__name__
    if kind == "BestExponent":
        return new_figure(figsize=size_for(result._wing.graph, False)).add_axes(
            (0.02, 0.15, 0.96, 0.75)
        )
    if kind == "EntropyProductionIndex" or isinstance(result, Graph):
        graph = getattr(result, "_graph", result)
        return new_figure(figsize=size_for(graph)).add_axes((0.02, 0.03, 0.96, 0.86))
    width = 7.5 if kind == "CycleFluxes" else 5.6
    return new_figure(figsize=(width, 3.6), layout="constrained").subplots()


def steady_state(graph: Graph, state: Any) -> Figure:
    """The fluxes on the graph, beside the probabilities."""
    if len(graph) > MOST_VERTICES:
        return picture(state)
    (width, height), names = size_for(graph, with_key=False), key_of(graph)
    height, margin = max(height, 0.14 * len(graph) + 0.8), text_width(names) / 72
    whole = width + margin + 2.6
    figure = Figure(figsize=(whole, height))
    most, strokes = max((abs(flux.net) for flux in state.fluxes), default=0), {}
    for (k, back), flux in zip(graph.transitions, state.fluxes, strict=True):
        if flux.net:
            strokes[k if flux.net > 0 else back] = (HIGHLIGHT, 0.6 + 1.6 * abs(flux.net) / most)
    title = f"Net flux, by width (the largest is {most:.3g})" if most else "No net flux"
    bottom, top = 0.5 / height, 1 - 0.35 / height
    draw_network(
        figure.add_axes((0.01, 0.02, width / whole - 0.02, top - 0.02)),
        graph,
        title,
        strokes,
        with_key=False,
    )
    axes = figure.add_axes(((width + margin) / whole, bottom, 2.4 / whole, top - bottom))
    draw_bars(
        axes, names, np.array([*state.log_probabilities.values()]) / math.log(10), "probability"
    )
    return figure


def tree_edges(graph: Graph, root: Vertex, chances: Mapping[Edge, float]) -> Figure:
    strokes = {
        k: (STYLE.energetic_colour, 0.2 + 2 * p)
        for k, p in enumerate(chances.values())
        if p >= 0.01
    }
    title = "Width is an edge's probability of being in the tree (grey: below 0.01)"
    axes = _axes_for(graph, Figure)
    draw_network(axes, graph, title, strokes, {root: STYLE.reference_colour})
    return axes.figure  # type: ignore[return-value]


def _probabilities(axes: Axes, state: Any) -> None:
    logs = state.log_probabilities
    shown = (
        list(logs)
        if len(logs) <= MOST_BARS
        else sorted(logs, key=logs.get, reverse=True)[:MOST_BARS]
    )
    draw_bars(
        axes,
        [literal(v, 40) for v in shown],
        np.array([logs[v] for v in shown]) / math.log(10),
        "probability",
    )
    if len(shown) < len(logs):
        axes.set_title(f"The {len(shown)} most probable of {len(logs):,} states")


def _energetic_edges(axes: Axes, found: Any) -> None:
    graph = found._graph
    size = f"{found.lower_bound} to {found.upper_bound}" if found.index is None else found.index
    driven = {(cycle.vertices[:2], cycle.names[0]) for cycle in found.cycles[: found.upper_bound]}
    marked = [k for k, edge in enumerate(graph.edges) if (edge, graph.name(k)) in driven]
    strokes = dict.fromkeys(marked, (STYLE.energetic_colour, 1.6))
    draw_network(axes, graph, f"Index {size}; energetic edges are magenta", strokes)


def _path_entropies(axes: Axes, found: Any) -> None:
    entropy, chance, error = np.array(found.entropies).T
    axes.axvspan(*found.bounds, color=WASH, lw=0, label="range seen" if found.samples else "bounds")
    axes.vlines(entropy, 0, chance, color=GREY, lw=0.8)
    axes.errorbar(entropy, chance, error, fmt="o", color=INK, ms=3.5, lw=0.8, clip_on=False)
    axes.axvline(found.log_ratio, color=HIGHLIGHT, ls="--", label=r"$-\ln\langle e^{-S}\rangle$")
    axes.set(xlabel="path entropy $S$", ylabel="arboreal probability", ylim=(0, None))
    start, end = (literal(vertex, 48) for vertex in found._ends)
    between = "\n" if len(start + end) > 30 else " "
    axes.set_title(f"Minimal paths ({found.method}) from {start}{between}to {end}")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=2)


def _error_ratio(axes: Axes, found: Any) -> None:
    drives = drives_around(found.m_star or found.m)
    lowest = (found.m_star, found.min_error_ratio) if found.m_star else None
    proximal = len(found.wing.proximal)
    curves.draw_curve(axes, curves.Curve(drives, found(drives), lowest, 1 / found.alpha, proximal))
    axes.set_title(f"Eq. 18, $K$ = {proximal}", pad=8)


def _exponents(axes: Axes, accepted: Any) -> None:
    axes.hist(accepted.exponent, 30, color=BAR, ec="white", lw=0.4, log=len(accepted.exponent) > 0)
    axes.set(
        xlabel=r"$\ln\,\varepsilon\;/\,\ln\,\varepsilon_\mathrm{eq}$ at $m_*$",
        ylabel="parameter sets",
    )


def _comb(axes: Axes, best: Any) -> None:
    wing, parts = best._wing, {"bypass": [best.bypass] if best.bypass else []}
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
    in_points(axes)
    draw_wing(axes, wing, STYLE, marked)
    bounds = " to ".join(map(str, dict.fromkeys([best.lower_bound, best.upper_bound])))
    axes.set_title(f"Best exponent {bounds}, with $K$ = {len(wing.proximal)}")
    handles = key_handles(STYLE, {part: colours[part] for part in colours if parts.get(part)})
    axes.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4)


# By name, so that drawing one kind of result does not load the mathematics of them all.
_DRAWERS: dict[str, Callable[[Axes, Any], None]] = {
    "Graph": draw_network,
    "SteadyState": _probabilities,
    "EntropyProductionIndex": _energetic_edges,
    "PathEntropies": _path_entropies,
    "ErrorRatio": _error_ratio,
    "Accepted": _exponents,
    "BestExponent": _comb,
    "Passage": kinetics.passage,
    "CycleFluxes": kinetics.cycles,
    "Sensitivities": kinetics.sensitivities,
    "DataFrame": kinetics.scan,
}
