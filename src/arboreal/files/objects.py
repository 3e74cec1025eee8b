"""Makes a graph from a Python object, which is never changed."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from arboreal.errors import ArborealError
from arboreal.files.columns import Columns, find_columns
from arboreal.files.edges import EdgeList, Model, ReadOptions
from arboreal.files.graphs import read_unevaluated
from arboreal.files.matrices import from_cells, from_matrix, labelled_square
from arboreal.files.parameters import Parameters, with_parameters
from arboreal.graph import Graph, Vertex


def as_graph(
    data: Any,
    *,
    source: Literal["row", "column"] | None = None,
    vertices: Sequence[Vertex] | None = None,
    parameters: Parameters | None = None,
) -> Graph:
    """A graph from edges, a networkx graph, a DataFrame, a matrix, a path or another graph.

    A rate is a number, a formula in text, or a SymPy expression. A name with no value is an error
    only once a number is needed.

    Parameters
    ----------
    data : edges are (source, target, rate), (source, target, forward, backward) or dicts with
        those keys and perhaps `name`; or a mapping from (source, target) to rate. A networkx edge
        needs the attribute `rate` or `weight`, and a multigraph's keys serve as names
    source : "row" if M[i, j] is the rate from i to j, and "column" if it is the rate from j to i,
        as in the Laplacian. It is needed where the sums of a matrix do not show which
    vertices : names the rows of a matrix, orders labelled ones, or adds to a list of edges
    parameters : values for the names in rates, as a mapping or the path of a file

    >>> as_graph([("free", "held", "kon*L", "1/4")], parameters={"kon": 1e6, "L": 2e-6}).rates
    array([2.  , 0.25])
    """
    return with_parameters(unevaluated(data, ReadOptions(source=source), vertices), parameters)


def unevaluated(data: Any, options: ReadOptions, vertices: Sequence[Vertex] | None = None) -> Model:
    if isinstance(data, Model):
        return data
    source = options.source
    if isinstance(data, str | PathLike):
        return read_unevaluated(Path(data), options)
    named = [] if vertices is None else list(vertices)
    if hasattr(data, "is_directed"):
        return _networkx_edges(data).build(options, [*named, *data])
    if hasattr(data, "columns"):
        return _from_frame(data, options, vertices)
    if isinstance(data, Mapping) or hasattr(getattr(data, "index", None), "levels"):
        items = [(*key, v) if isinstance(key, tuple) else key for key, v in data.items()]
        return _listed_edges(items).build(options, named)
    if not hasattr(data, "shape") and not isinstance(data, Iterable):
        raise ArborealError(f"a graph cannot be made from {type(data).__name__}")
    data = data if hasattr(data, "shape") else list(data)
    if source is None and not hasattr(data, "shape") and not _is_matrix(data):
        return _listed_edges(data).build(options, named)
    if not hasattr(data, "tocoo") and getattr(getattr(data, "dtype", None), "kind", "O") in "OU":
        cells = data.tolist() if hasattr(data, "tolist") else data
        size = len(cells if vertices is None else named)
        if size == len(cells) and all(
            isinstance(row, list | tuple) and len(row) == size for row in cells
        ):
            return from_cells(EdgeList("the matrix"), cells, named or range(size), options)
    return from_matrix("the matrix", data, source, vertices)


def _is_matrix(rows: list[Any]) -> bool:
    if not rows or not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        return False
    if not all(isinstance(x, Real) for row in rows for x in row):
        return False
    if len(rows) in (3, 4) and all(x >= 0 and x % 1 == 0 for row in rows for x in row[:2]):
        raise ArborealError(
            'this could be a matrix or a list of edges; give source="row" or source="column" '
            "for a matrix, or write each edge as a tuple"
        )
    return True


def _listed_edges(items: list[Any]) -> EdgeList:
    edges, layouts = EdgeList("the edge list"), {width: Columns.in_order(width) for width in (3, 4)}
    for k, row in enumerate(items):
        if isinstance(row, Mapping):
            edges.add_fields(f"item {k}", row)
        elif isinstance(row, tuple | list) and len(row) == 3 and isinstance(row[2], Mapping):
            edges.add_fields(f"item {k}", {**row[2], "source": row[0], "target": row[1]})
        elif isinstance(row, tuple | list) and len(row) in layouts:
            edges.add(f"item {k}", layouts[len(row)], row)
        else:
            raise ArborealError(f"the edge list, item {k}: {row!r} is not (source, target, rate)")
    return edges


def _networkx_edges(graph: Any) -> EdgeList:
    edges = EdgeList("the networkx graph")
    listing = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    for a, b, *key, attributes in listing:
        place, fields = (
            f"edge ({a!r}, {b!r})",
            {"key": [*key, 0][0], **attributes, "source": a, "target": b},
        )
        columns = find_columns(tuple(fields), f"{edges.origin}, {place}")
        if columns and columns.backward is not None and not graph.is_directed():
            raise ArborealError(f"{edges.origin}, {place}: a backward rate needs a DiGraph")
        edges.add_fields(place, fields, graph.is_directed())
    return edges


def _from_frame(frame: Any, options: ReadOptions, vertices: Sequence[Vertex] | None) -> Model:
    edges = EdgeList("the DataFrame")
    columns = find_columns(tuple(frame.columns), edges.origin)
    rows = [
        list(row) for row in frame.astype(object).where(frame.notna(), None).itertuples(name=None)
    ]
    if columns:
        for label, *cells in rows:
            edges.add(f"row {label}", columns, cells)
        return edges.build(options, () if vertices is None else vertices)
    headings = list(frame.columns)
    square = labelled_square([[None, *headings], *rows])
    names = [row[0] for row in rows]
    if not square or square[1] != list(map(str, names)):
        # The labels may be in the first column, or only along the top.
        is_counted = list(frame.index) == list(range(len(frame)))
        square = labelled_square([headings, *(row[1:] for row in rows)]) if is_counted else None
        names = square[1] if square and len(square[1]) == len(frame) else []
    if not square or not names:
        raise ArborealError(
            "the DataFrame needs the columns source, target and rate; or, for a matrix, the same "
            "labels on its rows and columns"
        )
    cells, wanted = square[0], names if vertices is None else list(vertices)
    position = {str(name): k for k, name in enumerate(names)}
    if len(wanted) == len(names) and set(map(str, wanted)) == set(position):
        order = [position[str(name)] for name in wanted]
        cells = [[cells[i][j] for j in order] for i in order]
    elif len(wanted) != len(names) or set(map(str, wanted)) & set(position):
        raise ArborealError(
            "vertices must be the DataFrame's labels in some order, or all new names"
        )
    return from_cells(edges, cells, wanted, options)
