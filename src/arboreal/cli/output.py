"""Tables, JSON and pictures, for the commands to share."""

import json
import math
import sys
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any


def text(value: Any) -> str:
    """A value as a table shows it. Control characters in a name are spelled out."""
    if isinstance(value, float):
        return f"{value:.10g}"
    shown = str(value)
    if shown.isprintable():
        return shown
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown)


def from_log(value: float, log: float) -> str:
    """A probability, even if it is too small for float64."""
    return text(value) if value > 1e-300 or log == -math.inf else f"{Decimal(log).exp():.6e}"


def print_table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    cells = [list(headings), *([text(value) for value in row] for row in rows)]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (cell + " " * (w - _width(cell)) for cell, w in zip(row, widths, strict=True))
        print("  ".join(padded).rstrip())


def print_facts(facts: dict[str, Any]) -> None:
    for name, value in facts.items():
        print(f"{name}: {text(value)}")


def print_json(fields: dict[str, Any]) -> None:
    print(json.dumps(fields, allow_nan=False))


def finite(value: float | None) -> float | None:
    """JSON has no infinity, and no NaN."""
    return value if value is not None and math.isfinite(value) else None


def public(result: Any) -> dict[str, Any]:
    return {key: value for key, value in vars(result).items() if not key.startswith("_")}


def note(message: object) -> None:
    print(f"Note: {text(message)}", file=sys.stderr)


def plot(path: Path | None, draw: Callable[[Any], Any]) -> None:
    """`draw` gets the module of pictures, which is slow to import."""
    if path:
        from arboreal.plots import results
        from arboreal.plots.style import Style, save

        with Style(dpi=200).applied():
            save(draw(results), path, path.suffix[1:].lower())


def _width(cell: str) -> int:
    if cell.isascii():
        return len(cell)
    return sum(
        0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF")
        for c in cell
    )
