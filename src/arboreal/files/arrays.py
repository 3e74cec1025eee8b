"""Matrices in the files of NumPy, SciPy, MATLAB and Matrix Market."""

import io
from pathlib import Path
from typing import Any

import numpy as np
from scipy import io as matlab
from scipy import sparse

from arboreal.errors import ArborealError, note
from arboreal.files.edges import MOST_STATES, ReadOptions
from arboreal.files.matrices import from_matrix
from arboreal.files.text import read_bytes, read_text, tidy
from arboreal.graph import Graph
from arboreal.graph.formatting import format_names


def read_arrays(path: Path, options: ReadOptions) -> Graph:
    """States are numbered as the format does, unless the file has a list of as many names."""
    arrays = _load(path, options.encoding)
    squares = [
        name for name, a in arrays.items() if _is_square(a) and options.sheet in (None, name)
    ]
    if len(squares) != 1:
        found = format_names([f"{name} {getattr(a, 'shape', '')}" for name, a in arrays.items()])
        remedy = "choose one with --sheet NAME" if squares or options.sheet else "save one in it"
        raise ArborealError(f"{path}: one square matrix is needed, and it holds {found}; {remedy}")
    matrix, first = arrays.pop(squares[0]), int(path.suffix.lower() in (".mat", ".mtx"))
    if matrix.shape[0] > MOST_STATES:
        raise ArborealError(f"{path}: it declares {matrix.shape[0]:,} states; check its header")
    names = [str(k + first) for k in range(matrix.shape[0])]
    for key in [key for key, a in arrays.items() if _is_names(a, len(names))][:1]:
        names = [tidy(name) for name in arrays.pop(key).tolist()]
    if arrays and not options.sheet:
        note(f"{path}: {squares[0]} is read as the rates; not used: {format_names(list(arrays))}")
    return from_matrix(str(path), matrix, options.source, names)


def _load(path: Path, encoding: str | None) -> dict[str, Any]:
    kind = path.suffix.lower()
    if kind == ".mtx":
        lines = (" ".join(line.split()) for line in read_text(path, encoding).split("\n"))
        data = io.BytesIO(_checked_market("\n".join(filter(None, lines)) + "\n", path).encode())
    else:
        data = io.BytesIO(read_bytes(path))
    try:
        if kind == ".mtx":
            return {"the matrix": matlab.mmread(data, spmatrix=False)}
        if kind == ".mat":
            found = matlab.loadmat(data, simplify_cells=True)
            return {name: value for name, value in found.items() if not name.startswith("__")}
        found = np.load(data)
        if isinstance(found, np.ndarray):
            return {"the array": found}
        if {"format", "shape", "data"} <= set(found):
            return {"the matrix": sparse.load_npz(io.BytesIO(data.getvalue()))}
        return dict(found)
    except NotImplementedError:
        raise ArborealError(
            f"{path}: version 7.3 is not read; in MATLAB, save it with -v7"
        ) from None
    except Exception as error:  # each loader lets its parser's own errors through
        raise ArborealError(f"{path}: not a readable {kind} file ({error})") from None


def _checked_market(text: str, path: Path) -> str:
    """SciPy reads 1,5 as 1, and takes every entry of a pattern for 1."""
    if "pattern" in text.partition("\n")[0].lower():
        raise ArborealError(f"{path}: a pattern has no rates; export the values too")
    whole = "integer" in text.partition("\n")[0].lower()
    rows = [line.split() for line in text.split("\n") if line and not line.startswith("%")]
    for row in rows[1:]:
        try:
            list(map(int if whole else float, row))
            if len(row) != (3 if len(rows[0]) == 3 else 1) or "_" in row[-1]:
                raise ValueError
        except ValueError:
            raise ArborealError(f"{path}: the line {' '.join(row)!r} is not an entry") from None
    return text


def _is_square(array: Any) -> bool:
    shape: Any = getattr(array, "shape", ())
    return len(shape) == 2 and shape[0] == shape[1] and array.dtype.kind in "iufc"


def _is_names(array: Any, size: int) -> bool:
    return getattr(array, "shape", ()) == (size,) and all(
        isinstance(x, str) for x in array.tolist()
    )
