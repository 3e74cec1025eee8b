"""Results as tables, which stay short on the screen."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

T = TypeVar("T")

MOST_SHOWN = 6


class Rows(list[T]):
    """A list of named tuples."""

    def to_pandas(self) -> Any:
        return frame([row._asdict() | getattr(row, "__dict__", {}) for row in self])  # type: ignore[attr-defined]

    def __repr__(self) -> str:
        shown = [cut(repr(row)) for row in self[:MOST_SHOWN]]
        return "[" + ", ".join(shown + [f"… ({len(self)} in all)"] * (len(self) > MOST_SHOWN)) + "]"


def frame(data: Any, index: str | None = None) -> Any:
    import pandas as pd

    return pd.DataFrame(data).set_index(index) if index else pd.DataFrame(data)


def extended(row: T, **fields: Any) -> T:
    """Gives a row attributes that are not among its items, so that it unpacks as it always has."""
    vars(row).update(fields)
    return row


def cut(text: str, most: int = 160) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def brief(values: Mapping[Any, float]) -> str:
    first = [f"{key!r}: {value:.4g}" for key, value in list(values.items())[:MOST_SHOWN]]
    return "{" + ", ".join(first + [f"… ({len(values)} in all)"] * (len(values) > MOST_SHOWN)) + "}"


def route(vertices: Sequence[Any], names: Sequence[str | None], parallel: bool) -> str:
    """A cycle, with the names of its transitions if they are needed to tell it from another."""
    steps = (
        f"{v} —{name}→ " if name and parallel else f"{v} → "
        for v, name in zip(vertices, names, strict=True)
    )
    return "".join(steps) + str(vertices[0])
