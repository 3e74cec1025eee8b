"""The look shared by all figures, and files that come out the same every time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

INK = "#1a1a1a"
DARK_GREY = "#555555"
GREY = "#8c8c8c"
PALE = "#c9c9c9"
GRID = "#ececec"
BAR = "#8fa3b8"
SECOND_BAR = "#33475b"
HIGHLIGHT = "#e08214"
WASH = "#fdf0dd"

# In inches.
PAGE_WIDTH = 7.0
POINTS_PER_INCH = 72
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
                    # TrueType, which journals accept and editors can change.
                    "pdf.fonttype": 42,
                    # Without a fixed salt, the ids in an SVG file are random.
                    "svg.hashsalt": "arboreal",
                }
            )
            yield


def save(figure: Figure, file: IO[bytes] | Path, kind: str) -> None:
    figure.savefig(file, format=kind, metadata=_NO_DATES[kind])


def literal(text: object, most: int = 24) -> str:
    """A user's text, shortened, in a form that matplotlib will not typeset as mathematics."""
    one_line = " ".join(str(text).split())
    shown = "".join(c if c.isprintable() else "�" for c in one_line)
    if len(shown) > most:
        # Names often differ only at the end, so the middle is what goes.
        head = shown[: most // 2]
        tail = shown[-(most // 2 - 1) :]
        shown = f"{head}…{tail}"
    return shown.replace("$", r"\$")


def format_number(value: float, digits: int = 3) -> str:
    """With the minus sign that the axes use."""
    text = f"{value:.{digits}g}".replace("inf", "∞")
    return text.replace("-", "−")


def set_title(axes: Axes, *lines: str) -> None:
    """A title of those lines that are not empty."""
    axes.set_title("\n".join(line for line in lines if line))


def letter(figure: Figure, name: str, x: float, y: float) -> None:
    """A panel's letter, at a place given in fractions of the figure."""
    figure.text(x, y, name, fontsize="x-large", fontweight="bold", va="top")


def canvas(figure: Figure, box: tuple[float, float, float, float]) -> Axes:
    """Bare axes whose data are measured in points."""
    axes = figure.add_axes(box)
    in_points(axes)
    return axes


def size_in_points(axes: Axes) -> tuple[float, float]:
    figure: Any = axes.get_figure(root=True)
    width, height = figure.get_size_inches() * POINTS_PER_INCH * axes.get_position().size
    return width, height


def in_points(axes: Axes) -> tuple[float, float]:
    """Strips the axes bare and measures their data in points; returns their size."""
    width, height = size_in_points(axes)
    axes.set(xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()
    return width, height
