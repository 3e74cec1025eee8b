"""Results as tables, which stay short on the screen."""

from typing import Any, TypeVar

from arboreal.graph.formatting import MOST_SHOWN, shorten

T = TypeVar("T")


class Rows(list[T]):
    """A list of named tuples."""

    def to_pandas(self) -> Any:
        return to_frame([row._asdict() | getattr(row, "__dict__", {}) for row in self])  # type: ignore[attr-defined]

    def __repr__(self) -> str:
        shown = [shorten(repr(row)) for row in self[:MOST_SHOWN]]
        return "[" + ", ".join(shown + [f"… ({len(self)} in all)"] * (len(self) > MOST_SHOWN)) + "]"


def to_frame(data: Any, index: str | None = None) -> Any:
    import pandas as pd

    return pd.DataFrame(data).set_index(index) if index else pd.DataFrame(data)


def extended(row: T, **fields: Any) -> T:
    """Gives a row attributes that are not among its items, so that it unpacks as it always has."""
    vars(row).update(fields)
    return row
