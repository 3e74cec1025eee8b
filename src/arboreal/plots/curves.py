"""The error ratio against the drive m, between the bounds of Eq. 19."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from arboreal.plots.style import GREY, HIGHLIGHT, INK, PAGE_WIDTH, WASH


class Curve(NamedTuple):
    m: Sequence[float]
    error_ratio: Sequence[float]
    minimum: tuple[float, float] | None
    equilibrium: float
    proximal: int


def draw(curves: Mapping[str, Curve]) -> Figure:
    """A panel for each title."""
    figure = Figure(figsize=(PAGE_WIDTH * max(0.6, len(curves) / 2), 2.9), layout="constrained")
    panels = figure.subplots(1, len(curves), squeeze=False)[0]
    for name, axes, (title, curve) in zip("AB", panels, curves.items(), strict=False):
        axes.set_title(f"{title}, $K$ = {curve.proximal}", pad=8)
        if len(curves) > 1:
            axes.set_title(name, loc="left", size="x-large", weight="bold", x=-0.2, pad=8)
        draw_curve(axes, curve)
    return figure


def draw_curve(axes: Axes, curve: Curve) -> None:
    rest, top = curve.equilibrium, curve.proximal
    axes.loglog(curve.m, curve.error_ratio, color=INK, lw=1.3, zorder=3)
    axes.set(xlabel="drive $m$", ylabel="error ratio ε", xlim=(curve.m[0], curve.m[-1]))
    axes.minorticks_off()
    if top > 1:
        axes.axhspan(rest**top, rest ** (top - 1), color=WASH, lw=0)
        axes.annotate("optimal", (curve.m[0], rest**top), (4, 4), textcoords="offset points")
    for power in {top, 1, 2 - top}:
        is_bound = power in (top, 2 - top)
        axes.axhline(rest**power, color=GREY, lw=0.8, ls="--" if is_bound else ":")
        exponent = "" if power == 1 else f"^{{{power}}}"
        label = rf"$\varepsilon_\mathrm{{eq}}{exponent}$" + "\nbound" * is_bound
        axes.annotate(
            label, (curve.m[-1], rest**power), (3, 0), textcoords="offset points", va="center"
        )
    if curve.minimum:
        axes.plot(*curve.minimum, "o", color=HIGHLIGHT, ms=4.5, zorder=4)
        axes.annotate("$m_*$", curve.minimum, (0, 6), textcoords="offset points", ha="center")
