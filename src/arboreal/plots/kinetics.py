"""Pictures of passage times, cycle fluxes, scans and sensitivities."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from arboreal.errors import ArborealError
from arboreal.graph.formatting import format_cycle
from arboreal.plots.bars import MOST_BARS, draw_bars
from arboreal.plots.style import BAR, INK, SECOND_BAR, literal

LONGEST_CYCLE = 60


def passage(axes: Axes, found: Any) -> None:
    chances = sorted(found.splitting.items(), key=lambda item: -item[1])[:MOST_BARS]
    labels = [
        literal(v, 40)
        + ("" if found.mean_times[v] is None else f"\nmean time {found.mean_times[v]:.3g}")
        if len(chances) <= 8
        else literal(v, 40)
        for v, _ in chances
    ]
    shares = [chance for _, chance in chances] + [found.never] * (not found.is_certain)
    with np.errstate(divide="ignore"):
        draw_bars(
            axes, [*labels, "never"][: len(shares)], np.log10(shares), "chance of being first"
        )
    if found.mean_time is not None:
        given = "" if found.is_certain else ", if a target is reached"
        axes.set_title(
            f"Mean time {found.mean_time:.4g}, standard deviation {found.variance**0.5:.4g}{given}"
        )


def cycles(axes: Axes, found: Any) -> None:
    """Without net fluxes, the one-way ones."""
    key = "net" if any(cycle.net for cycle in found) else "forward"
    shown = found[:MOST_BARS]
    is_named = len({cycle.vertices for cycle in found}) < len(found) or any(
        len(c.vertices) == 2 for c in found
    )
    labels = [format_cycle(cycle.vertices, cycle.names, is_named) for cycle in shown]
    if max(map(len, labels), default=0) > LONGEST_CYCLE:
        numbers = _numbered(axes, [v for cycle in shown for v in cycle.vertices])
        labels = [
            format_cycle([numbers[v] for v in cycle.vertices], cycle.names, is_named).replace(
                " → ", " "
            )
            for cycle in shown
        ]
    labels = [literal(label, LONGEST_CYCLE) for label in labels]
    with np.errstate(divide="ignore"):
        draw_bars(
            axes, labels, np.log10([abs(getattr(c, key)) for c in shown]), f"{key} cycle flux"
        )
    if len(shown) < len(found) or not found:
        axes.set_title(
            f"The largest {len(shown)} of {len(found):,} cycles" if found else "No cycles"
        )


def _numbered(axes: Axes, vertices: Sequence[Any]) -> dict[Any, int]:
    """A number for each vertex, with a key beside the axes."""
    numbers = {v: k for k, v in enumerate(dict.fromkeys(vertices), 1)}
    key = [Patch(visible=False, label=f"{k}  {literal(v, 32)}") for v, k in numbers.items()]
    axes.legend(
        handles=key[: 3 * MOST_BARS],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        ncols=min(3, -(-len(key) // MOST_BARS)),
        handlelength=0,
        labelspacing=0.3,
        fontsize="small",
    )
    return numbers


def sensitivities(axes: Axes, found: Any) -> None:
    parameters = [row for row in found if row.kind == "parameter"][:MOST_BARS]
    shown = [
        *parameters,
        *[row for row in found if row.kind == "rate"][: max(5, 14 - len(parameters))],
    ]
    for kind, colour in {"parameter": SECOND_BAR, "rate": BAR}.items():
        if rows := {k: row.sensitivity for k, row in enumerate(shown) if row.kind == kind}:
            axes.barh(list(rows), list(rows.values()), color=colour, label=kind)
    axes.set_yticks(range(len(shown)), [literal(row.name, 48) for row in shown])
    axes.axvline(0, color=INK, lw=0.6)
    axes.set(ylim=(len(shown) - 0.5, -0.5), xlabel=r"$d\,\ln$ (observable) / $d\,\ln x$")
    axes.set_title(f"{literal(found.observable, 60)} = {found.value:.4g}")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def scan(axes: Axes, table: Any, observables: Sequence[str] = ()) -> None:
    """Curves against one parameter, or a heat map of the first observable against two."""
    varied, observables = _columns(table)[0], observables or _columns(table)[1]
    x = table[varied[0]].to_numpy()
    axes.set(xlabel=literal(varied[0], 40), xscale=_scale(x))
    if len(varied) == 1:
        order = np.argsort(x)
        for name in observables:
            colour = INK if len(observables) == 1 else None
            axes.plot(
                x[order],
                table[name].to_numpy()[order],
                ".-" if len(x) < 16 else "-",
                color=colour,
                lw=1.3,
                label=literal(name, 40),
            )
        axes.set_yscale(_scale(table[list(observables)].to_numpy().ravel()))
        if len(observables) > 1:
            axes.legend()
        else:
            axes.set_title(literal(observables[0], 48))
        return
    y, z = table[varied[1]].to_numpy(), np.ma.masked_invalid(table[observables[0]].to_numpy())
    axes.set(ylabel=literal(varied[1], 40), yscale=_scale(y), title=literal(observables[0], 48))
    (xs, i), (ys, j) = np.unique(x, return_inverse=True), np.unique(y, return_inverse=True)
    norm = LogNorm() if _scale(z.compressed()) == "log" else None
    if len(xs) * len(ys) == len(z) and min(len(xs), len(ys)) > 1:
        cells = np.ma.masked_all((len(ys), len(xs)))
        cells[j, i] = z
        shading: Any = axes.pcolormesh(
            _cell_edges(xs), _cell_edges(ys), cells, norm=norm, rasterized=True
        )
    else:
        shading = axes.scatter(x, y, c=z, s=8, norm=norm)
    axes.figure.colorbar(shading, ax=axes)


def scan_panels(table: Any) -> Figure:
    """A panel for each observable."""
    observables = _columns(table)[1]
    across = min(3, len(observables))
    down = -(-len(observables) // across)
    figure = Figure(figsize=(max(4.5, 3.1 * across), 2.9 * down), layout="constrained")
    for k, name in enumerate(observables, 1):
        scan(figure.add_subplot(down, across, k), table, [name])
    return figure


def _columns(table: Any) -> tuple[list[str], list[str]]:
    varied = table.attrs.get("vary", [])
    if len(varied) not in (1, 2):
        raise ArborealError("a picture of a scan needs one or two parameters to be varied")
    return varied, [name for name in table.columns if name not in (*varied, "note")]


def _scale(values: np.ndarray) -> str:
    """Logarithmic for positive values that span much, and crowd at the low end."""
    values = np.unique(values[np.isfinite(values)])
    is_wide = len(values) > 1 and values[0] > 0 and values[-1] > 30 * values[0]
    return (
        "log"
        if is_wide and not np.allclose(np.diff(values), np.diff(values)[0], atol=0)
        else "linear"
    )


def _cell_edges(centres: np.ndarray) -> np.ndarray:
    is_log = _scale(centres) == "log"
    x = np.log(centres) if is_log else centres
    middles = (x[1:] + x[:-1]) / 2
    edges = np.concatenate([[2 * x[0] - middles[0]], middles, [2 * x[-1] - middles[-1]]])
    return np.exp(edges) if is_log else edges
