"""Reads a wing's structure from YAML or JSON."""

import math
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from arboreal.discrimination.wing import Wing
from arboreal.errors import ArborealError
from arboreal.files.documents import Fields, Items, Text, is_null, is_true, place, read_document

FORMAT = 1
REQUIRED = ("reference", "exit", "energetic", "edges")
KEYS = (*REQUIRED, "tree", "description", "published", "published_counts", "format")


class WingFile(NamedTuple):
    """`published_counts` is None unless the file says that it holds the paper's wing."""

    wing: Wing
    description: str
    published_counts: list[tuple[float, float, int]] | None


def read_wing(path: str | PathLike[str]) -> Wing:
    """Read a file with `reference`, `exit`, `energetic`, `edges` and perhaps `tree`.

    Parameters
    ----------
    path : a YAML or JSON file

    >>> read_wing("config/graphs/hopfield.yaml").proximal
    ('2', '3')
    """
    return read_wing_file(Path(path)).wing


def read_wing_file(path: Path) -> WingFile:
    document = read_document(path)
    if not isinstance(document, Fields):
        raise ArborealError(f"{path}: a wing file must have the keys {', '.join(REQUIRED)}")
    fields = {}
    for key, value in document.items():
        if key.lower() not in KEYS:
            raise ArborealError(f"{place(path, key)}: {unknown_key(key, KEYS)}")
        if key.lower() in fields:
            raise ArborealError(f"{place(path, key)}: {key} is given twice; keep one")
        if not is_null(value):
            fields[key.lower()] = value
    if fields.get("format", str(FORMAT)) != str(FORMAT):
        raise ArborealError(
            f"{place(path, fields['format'])}: this release reads format {FORMAT}; upgrade arboreal"
        )
    for key in REQUIRED:
        if key not in fields:
            raise ArborealError(f"{path}: the key {key} is missing or empty; add it")
    for key, depth in {"reference": 0, "exit": 0, "energetic": 1, "edges": 2, "tree": 2}.items():
        if key in fields:
            _require_shape(fields[key], depth, key, path)
    try:
        wing = Wing(**{key: fields[key] for key in (*REQUIRED, "tree") if key in fields})
    except ArborealError as error:
        culprit = fields.get(str(error).partition(":")[0])
        if str(error).startswith("edges: ["):
            named = [e for e in fields["edges"] if f"[{e[0]}, {e[1]}] is" in str(error)]
            culprit = named[-1]
        raise ArborealError(f"{place(path, culprit)}: {error}") from None
    return WingFile(wing, str(fields.get("description", "")), _published_counts(fields, path))


def _published_counts(fields: dict[str, Any], path: Path) -> list[tuple[float, float, int]] | None:
    rows = fields.get("published_counts", Items())
    if not is_true(fields.get("published", "false"), "published", path):
        if rows:
            raise ArborealError(f"{place(path, rows)}: published_counts needs published: true")
        return None
    bars: list[tuple[float, float, int]] = []
    for row in rows if isinstance(rows, Items) else [rows]:
        try:
            lower, upper, count = map(float, row if isinstance(row, Items) else ())
        except (TypeError, ValueError):
            lower = upper = count = math.nan
        overlaps = any(lower < other[1] and other[0] < upper for other in bars)
        if overlaps or not (0 <= lower < upper < 1e3 and 0 <= count <= 1e9 and count % 1 == 0):
            raise ArborealError(
                f"{place(path, row)}: published_counts: each bar is [lower, upper, count], with a "
                "whole count that has no commas in it, and overlaps no other"
            )
        bars.append((lower, upper, int(count)))
    return sorted(bars)


def wing_fields(wing: Wing) -> dict[str, Any]:
    """What `Wing(**fields)` takes, as JSON can hold it."""
    return {key: getattr(wing, key) for key in (*REQUIRED, "tree")}


def unknown_key(key: str, known: tuple[str, ...]) -> str:
    close = get_close_matches(str(key).lower(), known, 1)
    remedy = f"did you mean {close[0]}?" if close else f"remove it, or use {', '.join(known)}"
    return f"unknown key {key}; {remedy}"


def _require_shape(value: Any, depth: int, key: str, path: Path) -> None:
    expected = ("the name of one vertex", "a pair such as [a, b]", "a list of pairs [a, b]")[depth]
    if depth == 0:
        fits = isinstance(value, Text) and bool(value)
    else:
        fits = isinstance(value, Items) and (depth == 2 or len(value) == 2)
    if not fits:
        raise ArborealError(f"{place(path, value)}: {key}: {expected} is needed here")
    for inner in value if depth else ():
        _require_shape(inner, depth - 1, key, path)
