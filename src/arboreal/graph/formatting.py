"""Names, cycles and numbers as short text, for messages and for the screen."""

from collections.abc import Mapping, Sequence
from typing import Any


def format_names(names: Sequence[object], most: int = 8, count: int | None = None) -> str:
    """The first few names, of `count` in all."""
    shown = ", ".join(str(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown}, … ({count or len(names)} in all)"


MOST_SHOWN = 6


def shorten(text: str, most: int = 160) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def format_values(values: Mapping[Any, float]) -> str:
    first = [f"{key!r}: {value:.4g}" for key, value in list(values.items())[:MOST_SHOWN]]
    return "{" + ", ".join(first + [f"… ({len(values)} in all)"] * (len(values) > MOST_SHOWN)) + "}"


def format_cycle(vertices: Sequence[Any], names: Sequence[str | None], parallel: bool) -> str:
    """A cycle, with the names of its transitions if they are needed to tell it from another."""
    steps = (
        f"{v} —{name}→ " if name and parallel else f"{v} → "
        for v, name in zip(vertices, names, strict=True)
    )
    return "".join(steps) + str(vertices[0])
