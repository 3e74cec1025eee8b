"""Reads a wing's structure from YAML or JSON."""

from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any

from arboreal.discrimination.wing import Wing
from arboreal.errors import ArborealError
from arboreal.files.documents import Fields, Items, Text, is_null, place, read_document

FORMAT = 1
REQUIRED = ("reference", "exit", "energetic", "edges")
KEYS = (*REQUIRED, "tree", "description", "format")


def read_wing(path: str | PathLike[str]) -> Wing:
    """Read a file with `reference`, `exit`, `energetic`, `edges` and perhaps `tree`."""
    return read_described_wing(Path(path))[0]


def read_described_wing(path: Path) -> tuple[Wing, str]:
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
    return wing, str(fields.get("description", ""))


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
