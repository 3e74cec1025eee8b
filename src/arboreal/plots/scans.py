"""Pictures of scans: curves against one parameter, and families of curves or maps against two."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, LogNorm, Normalize, SymLogNorm
from matplotlib.figure import Figure

from arboreal.errors import ArborealError
from arboreal.plots.scales import (
    Scale,
    range_around,
    relative_spread,
    scale_for_observable,
    scale_for_parameter,
)
from arboreal.plots.style import GREY, INK, PALE, format_number, literal, set_title

# A parameter with no more values than this gets a curve for each, and not an axis of a map.
MOST_CURVES = 6
# A curve with no more points than this shows them.
MOST_MARKED = 15
# An axis that starts far from 0 makes a steep line of any change, so one this small is named.
SLIGHT_CHANGE = 1e-3
LONGEST_NAME = 40
PANELS_ACROSS = 3
# In inches.
PANEL_WIDTH = 3.1
PANEL_HEIGHT = 2.9
LEAST_WIDTH = 4.5


class _Column(NamedTuple):
    name: str
    values: np.ndarray

    @property
    def label(self) -> str:
        return literal(self.name, LONGEST_NAME)


class _Curve(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    label: str
    colour: Any


def draw_scan(axes: Axes, table: Any) -> None:
    """All the observables against one parameter, or the first against two."""
    parameters, observables = _columns(table, None)
    _draw_panel(axes, parameters, observables)


def scan_panels(table: Any, varied: Sequence[str] | None = None) -> Figure:
    """A panel for each observable. `table` is from `scan`, or else maps names to columns."""
    parameters, observables = _columns(table, varied)
    down = math.ceil(len(observables) / PANELS_ACROSS)
    # As evenly as may be, so that four panels make a square.
    across = math.ceil(len(observables) / down)
    size = (max(LEAST_WIDTH, PANEL_WIDTH * across), PANEL_HEIGHT * down)
    figure = Figure(figsize=size, layout="constrained")
    for place, observable in enumerate(observables, 1):
        _draw_panel(figure.add_subplot(down, across, place), parameters, [observable])
    return figure


def _columns(table: Any, varied: Sequence[str] | None) -> tuple[list[_Column], list[_Column]]:
    """The parameters, and the observables."""
    if varied is None:
        varied = table.attrs.get("vary", [])
    parameters = [_Column(name, np.asarray(table[name], float)) for name in varied]
    if len(parameters) > 2:
        # One that was given a single value needs no axis.
        parameters = [column for column in parameters if np.ptp(column.values) > 0]
    if len(parameters) not in (1, 2):
        raise ArborealError("a picture of a scan needs one or two parameters to be varied")
    observed = [name for name in table if name not in (*varied, "note")]
    if not observed:
        raise ArborealError("a picture of a scan needs an observable that is not itself varied")
    return parameters, [_Column(name, np.asarray(table[name], float)) for name in observed]


def _draw_panel(axes: Axes, parameters: list[_Column], observables: list[_Column]) -> None:
    if len(parameters) == 1:
        _draw_against_one(axes, parameters[0], observables)
        return
    # The sort is stable, so at a tie the first parameter runs along the axis.
    finer, coarser = sorted(parameters, key=lambda column: -len(np.unique(column.values)))
    if _makes_a_family(coarser):
        _draw_family(axes, finer, coarser, observables[0])
    else:
        _draw_map(axes, parameters[0], parameters[1], observables[0])


def _makes_a_family(parameter: _Column) -> bool:
    return len(np.unique(parameter.values)) <= MOST_CURVES


def _draw_against_one(axes: Axes, parameter: _Column, observables: list[_Column]) -> None:
    if len(observables) == 1:
        (observable,) = observables
        _draw_curves(axes, parameter, [_Curve(parameter.values, observable.values, "", INK)])
        set_title(axes, observable.label, *_remarks(observable.values))
        return
    curves = []
    for k, observable in enumerate(observables):
        label = "; ".join([observable.label, *_remarks(observable.values)])
        curves.append(_Curve(parameter.values, observable.values, label, f"C{k}"))
    lines = _draw_curves(axes, parameter, curves)
    # Given like this, a label that starts with an underscore is not dropped.
    axes.legend(lines, [curve.label for curve in curves])


def _draw_family(axes: Axes, along: _Column, across: _Column, observable: _Column) -> None:
    """A curve for each value of `across`."""
    levels = np.unique(across.values)
    # The palest part of the colour map would not show on white.
    colours = mpl.colormaps["viridis"](np.linspace(0, 0.8, len(levels)))
    curves = []
    for level, label, colour in zip(levels, _format_distinctly(levels), colours, strict=True):
        rows = across.values == level
        curves.append(_Curve(along.values[rows], observable.values[rows], label, colour))
    lines = _draw_curves(axes, along, curves)
    axes.legend(lines, [curve.label for curve in curves], title=across.label)
    set_title(axes, observable.label, *_remarks(observable.values))


def _format_distinctly(values: np.ndarray) -> list[str]:
    labels = [format_number(value, 6) for value in values]
    if len(set(labels)) < len(labels):
        return [format_number(value, 17) for value in values]
    return labels


def _draw_curves(axes: Axes, parameter: _Column, curves: list[_Curve]) -> list[Any]:
    """Returns the line of each curve."""
    everything = np.concatenate([curve.y for curve in curves])
    finite = everything[np.isfinite(everything)]
    scale_for_parameter(parameter.values).apply(axes, "x")
    scale_for_observable(finite).apply(axes, "y")
    axes.set_xlabel(parameter.label)
    lines = [_draw_curve(axes, curve) for curve in curves]

    # The axis spans the whole scan, even where there is nothing to draw.
    scanned = parameter.values[np.isfinite(parameter.values)]
    axes.update_datalim(np.column_stack([scanned, np.ones(len(scanned))]), updatey=False)
    axes.autoscale_view()
    if len(finite) == 0:
        axes.set_yticks([])
        axes.text(0.5, 0.5, "no finite value", ha="center", va="center", transform=axes.transAxes)
    elif relative_spread(finite) == 0:
        axes.set_ylim(range_around(finite[0]))
    if len(finite) > 0 and finite.min() < 0 <= finite.max():
        axes.axhline(0, color=GREY, lw=0.6, zorder=1)
    return lines


def _draw_curve(axes: Axes, curve: _Curve) -> Any:
    order = np.argsort(curve.x)
    x = curve.x[order]
    y = curve.y[order]
    is_marked = np.full(len(x), True) if len(x) <= MOST_MARKED else _is_isolated(y)
    (line,) = axes.plot(x, y, color=curve.colour, lw=1.3)
    if is_marked.any():
        line.set(marker=".", markevery=is_marked.tolist())

    # An infinite value is a triangle at the edge of the panel, pointing out of it.
    for infinity, edge, marker in ((math.inf, 0.98, "^"), (-math.inf, 0.02, "v")):
        places = x[y == infinity]
        if len(places) > 0:
            heights = np.full(len(places), edge)
            look = {"color": curve.colour, "ms": 4, "clip_on": False}
            axes.plot(places, heights, marker, transform=axes.get_xaxis_transform(), **look)
    return line


def _is_isolated(values: np.ndarray) -> np.ndarray:
    """Marks the finite values with no finite neighbour, through which no line would run."""
    is_finite = np.pad(np.isfinite(values), 1)
    return is_finite[1:-1] & ~is_finite[:-2] & ~is_finite[2:]


def _remarks(values: np.ndarray) -> list[str]:
    """What the curve or the colours alone would hide, or would make look otherwise."""
    remarks = []
    finite = values[np.isfinite(values)]
    if len(finite) > 1:
        spread = relative_spread(finite)
        if spread == 0:
            remarks.append(f"constant at {format_number(finite[0], 6)}")
        elif spread < SLIGHT_CHANGE:
            remarks.append(f"changes by only {format_number(spread, 2)} of its value")
    kinds = {"+∞": np.isposinf(values), "−∞": np.isneginf(values), "undefined": np.isnan(values)}
    for kind, marks in kinds.items():
        if marks.all():
            remarks.append(f"{kind} at every point")
        elif marks.any():
            remarks.append(f"{kind} at {np.count_nonzero(marks):,} of {len(values):,} points")
    return remarks


def _draw_map(axes: Axes, x: _Column, y: _Column, observable: _Column) -> None:
    """Cells if the points fill a grid, and otherwise dots. Grey is where there is no number."""
    x_scale = scale_for_parameter(x.values)
    y_scale = scale_for_parameter(y.values)
    x_scale.apply(axes, "x")
    y_scale.apply(axes, "y")
    axes.set(xlabel=x.label, ylabel=y.label)

    values = np.ma.masked_invalid(observable.values)
    finite = values.compressed()
    if len(finite) > 0 and relative_spread(finite) == 0:
        # Rounding would show as faint blotches.
        values[~np.ma.getmaskarray(values)] = finite[0]
    changes_sign = len(finite) > 0 and finite.min() < 0 < finite.max()
    colours = mpl.colormaps["RdBu_r" if changes_sign else "viridis"].with_extremes(bad=PALE)
    look: dict[str, Any] = {"cmap": colours, "norm": _colour_scale(finite, changes_sign)}

    xs, column = np.unique(x.values, return_inverse=True)
    ys, row = np.unique(y.values, return_inverse=True)
    if len(xs) * len(ys) == len(values):
        cells = np.ma.masked_all((len(ys), len(xs)))
        cells[row, column] = values
        edges = _cell_edges(xs, x_scale), _cell_edges(ys, y_scale)
        shading: Any = axes.pcolormesh(*edges, cells, rasterized=True, **look)
        if changes_sign:
            axes.contour(xs, ys, cells, levels=[0], colors=INK, linewidths=0.6)
    else:
        shading = axes.scatter(x.values, y.values, c=values, s=8, plotnonfinite=True, **look)
    if len(finite) > 0:
        axes.figure.colorbar(shading, ax=axes)
    remarks = _remarks(observable.values)
    if len(finite) < len(values):
        remarks[-1] += " (grey)"
    set_title(axes, observable.label, *remarks)


def _colour_scale(finite: np.ndarray, changes_sign: bool) -> Normalize:
    """Values of both signs have 0 in the middle, where the colours turn from blue to red."""
    if len(finite) == 0:
        return Normalize(0, 1)
    if relative_spread(finite) == 0:
        return Normalize(*range_around(finite[0]))
    scale = scale_for_observable(finite)
    if scale.kind == "log":
        return LogNorm()
    if scale.kind == "symlog" and changes_sign:
        size = np.abs(finite).max()
        return SymLogNorm(scale.threshold, scale.gap, vmin=-size, vmax=size)
    if scale.kind == "symlog":
        return SymLogNorm(scale.threshold, scale.gap)
    return CenteredNorm() if changes_sign else Normalize()


def _cell_edges(centres: np.ndarray, scale: Scale) -> np.ndarray:
    """Halfway between the centres. The outer cells are halves, so the axis ends with the scan."""
    positions = scale.to_page(centres)
    middles = scale.from_page((positions[1:] + positions[:-1]) / 2)
    return np.concatenate([centres[:1], middles, centres[-1:]])
