"""Square matrices of rates: generators, jump probabilities, or rates with an empty diagonal."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arboreal.errors import ArborealError, note
from arboreal.files.edges import EdgeList, Model, RawEdge, ReadOptions, require_vertices
from arboreal.files.numbers import RateReader
from arboreal.graph import Graph, Vertex
from arboreal.graph.scheme import evaluate_decimal

# How far a sum may be from 0 or 1 without remark, and how far if its terms were rounded for print.
EXACT, ROUNDED = 1e-6, 2e-2
ASK = (
    'needs source="row" (--source row) if M[i, j] is the rate from i to j, or source="column" '
    "if it is the rate from j to i"
)
_BLANK = (None, "", "-", "–", "—", ".")


def from_matrix(
    origin: str, matrix: Any, source: str | None, vertices: Sequence[Vertex] | None
) -> Graph:
    if source not in (None, "row", "column"):
        raise ArborealError(f"{origin} {ASK}")
    rows, columns, rates, diagonal = _entries(origin, matrix)
    names = require_vertices(origin, range(len(diagonal)) if vertices is None else vertices)
    if len(names) != len(diagonal):
        raise ArborealError(f"{origin} has {len(diagonal)} rows but {len(names)} vertex names")
    if len(rates) and not 1e-307 <= rates.min() <= rates.max() <= 1e308:
        k = int(np.argmin((rates >= 1e-307) & (rates <= 1e308)))
        try:
            RateReader([])(rates[k])
        except ArborealError as error:
            raise ArborealError(
                f"{origin}, entry [{names[rows[k]]}, {names[columns[k]]}]: {error}"
            ) from None
    if not source or diagonal.any():
        source = _orientation(origin, rows, columns, rates, diagonal, source, names)
    return Graph(names, *((rows, columns) if source == "row" else (columns, rows)), rates)


def _orientation(
    origin: str,
    rows: np.ndarray,
    columns: np.ndarray,
    rates: np.ndarray,
    diagonal: np.ndarray,
    source: str | None,
    names: Sequence[Vertex],
) -> str:
    """Whether rows or columns are sources, as far as their sums show; and what the diagonal is."""
    ways = {"row": rows, "column": columns}
    sums = {
        way: np.bincount(ways[way], rates, len(names)) for way in ([source] if source else ways)
    }
    is_generator = not (diagonal >= 0).all()
    for tolerance in (EXACT, ROUNDED):
        wrong = {
            way: ~np.isclose(-diagonal, total, tolerance, 0)
            if is_generator
            else ~np.isclose(diagonal + total, 1, tolerance, 0)
            for way, total in sums.items()
        }
        if fitting := [way for way in wrong if not wrong[way].any()]:
            break
    if is_generator and not fitting:
        way = min(wrong, key=lambda way: wrong[way].sum())
        k = int(wrong[way].argmax())
        raise ArborealError(
            f"{origin}, entry [{names[k]}, {names[k]}]: {diagonal[k]:g} is not minus the sum of "
            f"the rates in its {way}, {sums[way][k]:g}; check source=, or set the diagonal to zero"
        )
    if not source and len(fitting) != 1:
        there, back = np.lexsort((columns, rows)), np.lexsort((rows, columns))
        mirrored = (rows[there] == columns[back]) & (columns[there] == rows[back])
        if not fitting or not (mirrored & (rates[there] == rates[back])).all():
            raise ArborealError(f"{origin} {ASK}; its sums do not show which")
    if is_generator and tolerance == ROUNDED:
        note(
            f"{origin}: the diagonal is only roughly minus each {fitting[0]}'s sum, and is not used"
        )
    elif not is_generator and fitting:
        note(
            f"{origin}: each {fitting[0]} adds up to 1, so these look like jump probabilities. "
            "They are read as rates per step, which gives the right probabilities and mean times, "
            "but not variances"
        )
    elif not is_generator:
        note(
            f"{origin}: the diagonal holds self-loops, which change no probability, and is left out"
        )
    return source or fitting[0]


def _entries(origin: str, matrix: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Rows, columns and values of the non-zero entries off the diagonal; and the diagonal."""
    sparse = hasattr(matrix, "tocoo")
    try:
        matrix = matrix if sparse else np.ma.filled(matrix, 0)
        matrix = matrix if sparse else np.asarray(matrix)
        if matrix.dtype.kind == "c" or matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ValueError
        matrix = matrix.astype(float, copy=sparse)
    except (TypeError, ValueError):
        raise ArborealError(f"{origin} must be square, and hold real numbers") from None
    if sparse:
        cells = matrix.tocsr()
        cells.sum_duplicates()
        cells = cells.tocoo()
        kept = (cells.row != cells.col) & (cells.data != 0)
        rows, columns = (index[kept].astype(np.int32) for index in (cells.row, cells.col))
        return rows, columns, cells.data[kept], matrix.diagonal()
    kept = matrix != 0
    np.fill_diagonal(kept, False)
    numbers = np.arange(len(matrix), dtype=np.int32)
    rows = np.repeat(numbers, kept.sum(axis=1, dtype=np.int32))
    return rows, np.broadcast_to(numbers, kept.shape)[kept], matrix[kept], matrix.diagonal()


def from_cells(
    edges: EdgeList,
    cells: Sequence[Sequence[Any]],
    names: Sequence[Vertex],
    options: ReadOptions,
    expects_comma: bool = False,
) -> Model:
    """A square of cells as they were typed. An empty one is 0."""
    read = RateReader((cell for row in cells for cell in row), options.decimal, expects_comma)
    values: dict[tuple[int, int], Any] = {}
    for i, row in enumerate(cells):
        for j, cell in enumerate(row):
            try:
                if not (isinstance(cell, str | None) and cell in _BLANK):
                    values[i, j] = read.signed(cell)
            except ArborealError as error:
                raise ArborealError(
                    f"{edges.origin}, entry [{names[i]}, {names[j]}]: {error}"
                ) from None
    if all(isinstance(value, float) or not value.names() for value in values.values()):
        matrix = np.zeros((len(names), len(names)))
        for position, value in values.items():
            is_float = isinstance(value, float)
            matrix[position] = value if is_float else evaluate_decimal(value, {}, "the rate")
        return from_matrix(edges.origin, matrix, options.source, names)
    if options.source not in ("row", "column"):
        formula = next(cells[i][j] for (i, j), x in values.items() if not isinstance(x, float))
        raise ArborealError(f"{edges.origin}: a matrix with a formula, such as {formula}, {ASK}")
    if any(i == j and value for (i, j), value in values.items()):
        note(f"{edges.origin}: the diagonal of a matrix of formulas is not used")
    for i, j in values:
        ends = (names[i], names[j]) if options.source == "row" else (names[j], names[i])
        if i != j:
            edges.edges.append(RawEdge(f"entry [{names[i]}, {names[j]}]", *ends, cells[i][j]))
    return edges.build(options, names, expects_comma)


def labelled_square(rows: list[list[Any]]) -> tuple[list[list[Any]], list[str]] | None:
    """The cells and names of a square with labels along its top, its side, both or neither."""

    def text(cell: Any) -> str:
        return "" if cell is None else str(cell).removesuffix(".0" * isinstance(cell, float))

    def square(body: list[list[Any]], size: int) -> bool:
        return len(body) == size > 1 and all(not any(map(text, row[size:])) for row in body)

    def is_label(cell: Any) -> bool:
        return bool(text(cell)) and not RateReader([]).is_number(cell)

    top, side = list(map(text, rows[0])), [text(row[0]) for row in rows[1:]]
    while top and not top[-1]:
        top.pop()
    for labels in (top[1:], top):
        body = [row[1:] for row in rows[1:]]
        if (
            sorted(labels) == sorted(side)
            and len(set(side)) == len(side)
            and square(body, len(side))
        ):
            corner = top[0] if len(labels) < len(top) else ""
            if not corner or is_label(corner) or all(map(is_label, side)):
                body = [[*row, *[None] * len(side)] for row in body]
                return [[row[labels.index(name)] for name in side] for row in body], side
    counting = [list(map(str, range(first, first + len(top)))) for first in (0, 1)]
    if square(rows[1:], len(top)) and (all(map(is_label, top)) or top in counting):
        names, body = top, rows[1:]
    elif all(is_label(row[0]) for row in rows) and square([row[1:] for row in rows], len(rows)):
        names, body = [text(row[0]) for row in rows], [row[1:] for row in rows]
    elif (square(rows, len(rows)) and not all(map(is_label, [*top[1:], *side]))) or square(rows, 2):
        names, body = [str(k + 1) for k in range(len(rows))], rows
    else:
        return None
    if max(map(len, body)) < len(names):
        return None
    return [row[: len(names)] for row in body], names
