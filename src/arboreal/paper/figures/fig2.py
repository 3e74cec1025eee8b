"""Fig. 2: the general butterfly graph, and Hopfield's."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from arboreal.discrimination.wing import Wing
from arboreal.graph.building import both_ways
from arboreal.plots.drawing import draw_graph
from arboreal.plots.placement import place
from arboreal.plots.style import GREY, PAGE_WIDTH, Style, canvas, letter, literal
from arboreal.plots.wings import PROXIMAL_COLOUR, add_key, draw_butterfly


def draw(hopfield: Wing, style: Style) -> Figure:
    figure = Figure(figsize=(PAGE_WIDTH, 2.6))
    _schematic(canvas(figure, (0.0, 0.12, 0.64, 0.8)), style)
    axes = canvas(figure, (0.67, 0.12, 0.32, 0.8))
    centre = np.array([axes.get_xlim()[1], axes.get_ylim()[1]]) / 2
    positions = place(hopfield.vertices, hopfield.edges)
    origin = positions[hopfield.reference]
    reach = np.maximum(np.abs(np.array([*positions.values()]) - origin).max(axis=0), 1e-9)
    fitted = {v: centre + (p - origin) / reach * (centre[0] - 14, 38) for v, p in positions.items()}
    symbols = {
        v: (v, rf"$\overline{{\mathrm{{{v}}}}}$")
        if v.isascii() and v.isalnum() and len(v) < 3
        else (literal(v, 4),) * 2
        for v in hopfield.vertices[1:]
    }
    draw_butterfly(axes, hopfield, fitted, style, symbols)
    for side, text in ((-1, "incorrect"), (1, "correct")):
        axes.text(centre[0] + side * 45, centre[1] + 58, text, ha="center")
    letter(figure, "A", 0.01, 0.985)
    figure.text(0.05, 0.963, "Any butterfly graph", va="top")
    letter(figure, "B", 0.67, 0.985)
    figure.text(0.71, 0.963, "Hopfield's graph (reconstructed)", va="top")
    add_key(figure, style, 0.5, columns=4)
    return figure


def _schematic(axes: Axes, style: Style) -> None:
    centre = np.array([axes.get_xlim()[1], axes.get_ylim()[1]]) / 2 - (0, 8)
    spots = {"p_1": (63, 30), "p_2": (55, 0), "p_K": (63, -30), "z_1": (92, 16), "z_2": (132, 16)}
    spots |= {"e": (112, -24)}
    fills = {"1": style.reference_colour, "e": style.exit_colour}
    fills |= {name: PROXIMAL_COLOUR for name in spots if name.startswith("p")}
    links = [("1", "p_1"), ("1", "p_2"), ("1", "p_K"), ("z_1", "z_2")]
    turn = np.linspace(0, 2 * np.pi, 600)
    billow = 0.93 + 0.08 * np.abs(np.sin(5.5 * turn))
    cloud = np.array([94 + 60 * billow * np.cos(turn), 58 * billow * np.sin(turn)]).T
    for side, title in ((1, "correct wing $C$"), (-1, r"incorrect wing $\overline{C}$")):
        flip = np.array([side, 1])
        axes.fill(*(centre + cloud * flip).T, fc="#f6f6f6", ec=GREY, lw=0.7)
        axes.text(centre[0] + side * 94, centre[1] + 64, title, ha="center")
        axes.text(centre[0] + side * 59, centre[1] - 16, "⋮", ha="center", va="center")
        draw_graph(
            axes,
            {"1": centre} | {name: centre + flip * spot for name, spot in spots.items()},
            both_ways(links),
            fills,
            {("z_1", "z_2"): (style.energetic_colour, 1.5)},
            {n: f"${n}$" if side > 0 else rf"$\bar{{{n[0]}}}{n[1:]}$" for n in spots},
        )
