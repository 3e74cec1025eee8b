"""Makes a graph from a Python object, which is never changed."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from os import PathLike
from typing import Any, Concatenate, Literal, ParamSpec, TypeVar

import numpy as np

from arboreal.errors import ArborealError
from arboreal.files.columns import Columns, find_columns
from arboreal.files.edges import RawEdge, ReadOptions, build_graph, require_vertices
from arboreal.files.graphs import read_graph
from arboreal.files.numbers import RateReader
from arboreal.graph import Graph, Vertex

P = ParamSpec("P")
R = TypeVar("R")

# How far a generator's diagonal may be from minus the sum of its rates, for rounded input.
DIAGONAL_TOLERANCE = 1e-6


def as_graph(
    data: Any,
    *,
    source: Literal["row", "column"] | None = None,
    vertices: Sequence[Vertex] | None = None,
) -> Graph:
    """A graph from edges, a networkx graph, a DataFrame, a matrix or a path.

    Edges are (source, target, rate) or (source, target, forward, backward), or a mapping from
    (source, target) to rate. A networkx edge needs the attribute `rate` or `weight`.

    A matrix, dense or sparse, needs `source`: "row" if M[i, j] is the rate from i to j, and
    "column" if it is the rate from j to i, as in the Laplacian. Its diagonal is either zero or
    that of a generator. `vertices` names its rows, or adds vertices to a list of edges.
    """
    if isinstance(data, Graph):
        return data
    if isinstance(data, str | PathLike):
        return read_graph(data)
    if source is not None or (hasattr(data, "shape") and not hasattr(data, "columns")):
        return _from_matrix(data, source, vertices)
    origin, named = "the edge list", [] if vertices is None else list(vertices)
    if hasattr(data, "is_directed"):
        origin, edges, named = "the networkx graph", _networkx_edges(data), [*named, *data]
    elif hasattr(data, "columns"):
        origin, edges = "the DataFrame", _frame_edges(data)
    elif isinstance(data, Mapping):
        edges = _listed_edges(
            (*key, v) if isinstance(key, tuple) else key for key, v in data.items()
        )
    elif isinstance(data, Iterable):
        edges = _listed_edges(data)
    else:
        raise ArborealError(f"a graph cannot be made from {type(data).__name__}")
    return build_graph(origin, edges, ReadOptions(), named)


def accepts_any_graph(
    function: Callable[Concatenate[Graph, P], R],
) -> Callable[Concatenate[Any, P], R]:
    """Lets a public function take whatever `as_graph` takes without options."""

    @wraps(function)
    def converting(graph: Any, *args: P.args, **kwargs: P.kwargs) -> R:
        return function(as_graph(graph), *args, **kwargs)

    return converting


def _listed_edges(items: Iterable[Any]) -> list[RawEdge]:
    rows = list(items)
    for k, row in enumerate(rows):
        if not isinstance(row, tuple | list) or len(row) not in (3, 4):
            raise ArborealError(f"the edge list, item {k}: {row!r} is not (source, target, rate)")
    numeric = all(isinstance(x, int | float) for row in rows for x in row)
    if rows and numeric and all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        raise ArborealError(
            'this could be a matrix or a list of edges; give source="row" or source="column" '
            "for a matrix, or write each edge as a tuple"
        )
    return [
        edge
        for k, row in enumerate(rows)
        for edge in Columns(0, 1, 2, 3 if len(row) == 4 else None).edges(f"item {k}", row)
    ]


def _networkx_edges(graph: Any) -> list[RawEdge]:
    edges = []
    for a, b, attributes in graph.edges(data=True):
        place = f"edge ({a!r}, {b!r})"
        values = {key: v for key, v in attributes.items() if key not in ("source", "target")}
        columns = find_columns(["source", "target", *values], f"the networkx graph, {place}")
        if columns and columns.backward is not None and not graph.is_directed():
            raise ArborealError(f"the networkx graph, {place}: a backward rate needs a DiGraph")
        row = [a, b, *values.values()] if columns else [a, b]
        edges += (columns or Columns(0, 1, 2, None)).edges(place, row)
        if not graph.is_directed():
            edges.append(RawEdge(place, b, a, edges[-1].rate))
    return edges


def _frame_edges(frame: Any) -> list[RawEdge]:
    columns = find_columns(list(frame.columns), "the DataFrame")
    if not columns:
        raise ArborealError(
            "the DataFrame needs the columns source, target and rate; for a matrix of rates give "
            'source="row" or source="column"'
        )
    rows = frame.astype(object).where(frame.notna(), None).itertuples(name=None)
    return [edge for label, *row in rows for edge in columns.edges(f"row {label}", row)]


def _from_matrix(matrix: Any, source: str | None, vertices: Sequence[Vertex] | None) -> Graph:
    if source not in ("row", "column"):
        raise ArborealError(
            'a matrix needs source="row" if M[i, j] is the rate from i to j, or source="column" '
            "if it is the rate from j to i"
        )
    if hasattr(matrix, "columns"):
        if set(matrix.index) != set(matrix.columns):
            raise ArborealError("the matrix must have the same labels on its rows and columns")
        vertices = list(matrix.index) if vertices is None else vertices
        matrix = matrix[matrix.index]
    rows, columns, rates, diagonal = _entries(matrix)
    names = require_vertices("the matrix", range(len(diagonal)) if vertices is None else vertices)
    if len(names) != len(diagonal):
        raise ArborealError(f"the matrix has {len(diagonal)} rows but {len(names)} vertex names")
    if len(rates) and not 1e-307 <= rates.min() <= rates.max() <= 1e308:
        k = int(np.argmin((rates >= 1e-307) & (rates <= 1e308)))
        try:
            RateReader([])(rates[k])
        except ArborealError as error:
            raise ArborealError(f"the matrix, entry [{rows[k]}, {columns[k]}]: {error}") from None
    sources, targets = (rows, columns) if source == "row" else (columns, rows)
    if diagonal.any():
        leaving = np.bincount(sources, rates, len(names))
        wrong = ~np.isclose(-diagonal, leaving, rtol=DIAGONAL_TOLERANCE, atol=0)
        if wrong.any():
            k = int(wrong.argmax())
            raise ArborealError(
                f"the matrix, entry [{k}, {k}]: {diagonal[k]:g} is not minus the sum of the rates "
                f"in its {source}, {leaving[k]:g}; check source=, or set the diagonal to zero"
            )
    return Graph(names, sources, targets, rates)


def _entries(matrix: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Rows, columns and values of the non-zero entries off the diagonal; and the diagonal."""
    sparse = hasattr(matrix, "tocoo")
    try:
        matrix = matrix if sparse else np.asarray(matrix)
        if matrix.dtype.kind == "c" or matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ValueError
        matrix = matrix.astype(float, copy=sparse)
    except (TypeError, ValueError):
        raise ArborealError("the matrix must be square, and hold real numbers") from None
    if sparse:
        cells = matrix.tocsr().tocoo()
        kept = (cells.row != cells.col) & (cells.data != 0)
        rows, columns = (index[kept].astype(np.int32) for index in (cells.row, cells.col))
        return rows, columns, cells.data[kept], matrix.diagonal()
    kept = matrix != 0
    np.fill_diagonal(kept, False)
    numbers = np.arange(len(matrix), dtype=np.int32)
    rows = np.repeat(numbers, kept.sum(axis=1, dtype=np.int32))
    return rows, np.broadcast_to(numbers, kept.shape)[kept], matrix[kept], matrix.diagonal()
