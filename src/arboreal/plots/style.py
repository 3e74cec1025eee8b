"""The look shared by all figures, and files that come out the same every time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

INK, GREY, PALE = "#1a1a1a", "#8c8c8c", "#c9c9c9"
BAR, SECOND_BAR, HIGHLIGHT, WASH = "#8fa3b8", "#33475b", "#e08214", "#fdf0dd"
PAGE_WIDTH = 7.0
_NO_DATES = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


@dataclass(frozen=True)
class Style:
    font_size: float = 8
    dpi: int = 300
    reference_colour: str = "#00d5e8"
    exit_colour: str = "#1f4fd8"
    energetic_colour: str = "#e0149b"

    @contextmanager
    def applied(self) -> Iterator[None]:
        """Within this, the user's own matplotlib settings have no effect."""
        with mpl.rc_context():
            mpl.rcdefaults()
            mpl.rcParams.update(
                {
                    "font.size": self.font_size,
                    "axes.titlesize": self.font_size,
                    "savefig.dpi": self.dpi,
                    "axes.spines.top": False,
                    "axes.spines.right": False,
                    "axes.linewidth": 0.6,
                    "legend.frameon": False,
                    "pdf.fonttype": 42,
                    "svg.hashsalt": "arboreal",
                }
            )
            yield


def save(figure: Figure, file: IO[bytes] | Path, kind: str) -> None:
    figure.savefig(file, format=kind, metadata=_NO_DATES[kind])


def literal(text: object, most: int = 24) -> str:
    """A user's text, shortened, in a form that matplotlib will not typeset as mathematics."""
    shown = "".join(c if c.isprintable() else "�" for c in " ".join(str(text).split()))
    if len(shown) > most:
        shown = f"{shown[: most // 2]}…{shown[1 - most // 2 :]}"
    return shown.replace("$", r"\$")


def letter(figure: Figure, name: str, x: float, y: float) -> None:
    figure.text(x, y, name, fontsize="x-large", fontweight="bold", va="top")


def canvas(figure: Figure, box: tuple[float, float, float, float]) -> Axes:
    """Bare axes whose data are measured in points."""
    axes = figure.add_axes(box)
    in_points(axes)
    return axes


def in_points(axes: Axes) -> tuple[float, float]:
    """Strips the axes bare and measures their data in points; returns their size."""
    figure: Any = axes.get_figure(root=True)
    width, height = figure.get_size_inches() * 72 * axes.get_position().size
    axes.set(xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()
    return width, height
