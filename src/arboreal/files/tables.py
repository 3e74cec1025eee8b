"""Tables in CSV, TSV and xlsx: edges under a header, edges with none, or a matrix."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from arboreal.errors import ArborealError, note
from arboreal.files.columns import Columns, find_columns, role_of
from arboreal.files.edges import EdgeList, Model, ReadOptions
from arboreal.files.grids import Row, delimited_rows, read_sheets
from arboreal.files.matrices import from_cells, labelled_square
from arboreal.files.numbers import RateReader
from arboreal.files.parameters import from_rows
from arboreal.files.text import read_text
from arboreal.graph.formatting import format_names

MOST_TITLE_ROWS = 50
DELIMITERS = ";\t|, "
NO_HEADER = (
    "no header was found; start the table with source, target, rate (or source, target, forward, "
    "backward), or make it a square matrix with the same labels on its rows and columns"
)
_is_number = RateReader([]).is_number


def read_delimited(path: Path, options: ReadOptions) -> Model:
    lines, edges = read_text(path, options.encoding).split("\n"), EdgeList(str(path))
    tops = {
        delimiter: [
            next(delimited_rows([line], delimiter, k, path, strict=False))
            for k, line in enumerate(lines[:MOST_TITLE_ROWS])
        ]
        for delimiter in DELIMITERS
    }
    # A title may hold the words of a header, but seldom nothing else.
    found = {d: header for d, rows in tops.items() if (header := _header(rows, d == " "))}
    if found:
        delimiter = max(found, key=lambda d: found[d][0])
        number = found[delimiter][1]
        rows = delimited_rows(lines[number + 1 :], delimiter, number + 1, path)
        _add_table(edges, tops[delimiter][: number + 1], rows, delimiter)
        return edges.build(options, expects_comma=delimiter == ";")
    data = [line for line in lines if line.strip() and not line.startswith(("#", "sep="))]
    delimiter = next((d for d in DELIMITERS if all(d in line.strip() for line in data[-2:])), ",")
    lines = ["" if line.startswith("sep=") else line for line in lines]
    return _without_header(edges, delimited_rows(lines, delimiter, 0, path), options, delimiter)


def read_workbook(path: Path, options: ReadOptions) -> Model:
    sheets, edges = read_sheets(path), EdgeList(str(path))
    if options.sheet is not None and options.sheet not in sheets:
        raise ArborealError(
            f"{path}: there is no sheet {options.sheet}; it has {format_names(list(sheets))}"
        )
    for title in [t for t in sheets if t.lower() == "parameters" and not _header(sheets[t])]:
        try:
            edges.parameters = from_rows(sheets.pop(title), path, options.decimal)
        except ArborealError as error:
            note(f"sheet {title} is not used: {error}")
    offered = {
        title: rows
        for title, rows in sheets.items()
        if options.sheet in (None, title) and _filled(rows)
    }
    tables = [title for title, rows in offered.items() if _header(rows)]
    tables = tables or [title for title, rows in offered.items() if _has_numbers(rows)]
    if len(tables) != 1:
        problem = (
            f"sheets {', '.join(tables)} all hold edges; give --sheet" if tables else NO_HEADER
        )
        raise ArborealError(f"{path}: {problem}")
    rows = offered.pop(tables[0])
    if others := [title for title, other in offered.items() if _has_numbers(other)]:
        note(f"{path}: sheet {tables[0]} is read; not used: {format_names(others)}")
    if not (header := _header(rows)):
        return _without_header(edges, rows, options)
    _add_table(edges, rows[: header[1] + 1], rows[header[1] + 1 :])
    return edges.build(options)


def _header(rows: list[Row], spaced: bool = False) -> tuple[float, int] | None:
    """The likeliest row of headings, as the share of its cells that are known, and its number."""
    scores = []
    for k, (_, cells) in enumerate(rows[:MOST_TITLE_ROWS]):
        roles = [role_of(cell) for cell in cells if cell not in ("", None)]
        if {"source", "target"} <= set(roles) and {"rate", "weight", "label"} & set(roles):
            score = sum(map(bool, roles)) / len(roles)
            following = next((below for _, below in rows[k + 1 :] if any(below)), [])
            fits = len(following) >= (len(cells) if spaced else 3)
            scores.append((score + 2 * fits + (not spaced), -k))
    return (max(scores)[0], -max(scores)[1]) if scores else None


def _add_table(edges: EdgeList, top: list[Row], rows: Iterable[Row], split_at: str = "") -> None:
    *above, (place, headings) = top
    if skipped := [
        at
        for at, cells in above
        if sum(map(bool, cells)) > 1
        and _has_numbers([(at, cells)])
        and not str(cells[0]).startswith("# ")
    ]:
        note(f"{edges.origin}, {format_names(skipped, 3)}: what is above the header is not used")
    columns = find_columns(tuple(headings), f"{edges.origin}, {place}")
    width = max(k for k, heading in enumerate(headings) if heading not in ("", None)) + 1
    for place, cells in _uncommented(
        edges.origin, [row for row in _filled(rows) if row[1] != headings]
    ):
        if split_at and any(cells[width:]):
            raise ArborealError(
                f"{edges.origin}, {place}: there are more cells than headings; put quotes around a "
                f"name or a rate that holds {split_at!r}"
            )
        assert columns
        edges.add(place, columns, cells if split_at else _with_text_ends(cells, columns))


def _without_header(
    edges: EdgeList, rows: Iterable[Row], options: ReadOptions, delimiter: str = ""
) -> Model:
    kept = _uncommented(edges.origin, _filled(rows))
    # A title has one cell, where a table has several.
    while (
        len(kept) > 1
        and sum(cell not in ("", None) for cell in kept[0][1]) == 1 < len(kept[1][1])
        and not _has_numbers(kept[:1])
    ):
        del kept[0]
    grid = [cells for _, cells in kept]
    while grid and all(cells[0] in ("", None) for cells in grid):
        grid = [cells[1:] for cells in grid]
    width = max(
        (k + 1 for cells in grid for k, cell in enumerate(cells) if cell not in ("", None)),
        default=0,
    )
    square = labelled_square(grid) if grid else None
    as_edges = (
        width in (3, 4) and all(map(_is_number, grid[0][2:width])) and grid[0][0] not in ("", None)
    )
    as_edges = as_edges and not any(
        str(cell).startswith(("-", "−")) for cells in grid for cell in cells[:width]
    )
    if square and as_edges and not options.source:
        if not all(map(_is_number, (cell for cells in square[0] for cell in cells))):
            square = None
        elif all(re.fullmatch("[0-9]+", str(cell)) for cells in grid for cell in cells[:2]):
            raise ArborealError(
                f"{edges.origin}: this could be a matrix or a list of edges; give --source row or "
                "--source column for a matrix, or add the header source, target, rate"
            )
    if square and (options.source or _has_numbers([("", cells) for cells in square[0]])):
        return from_cells(edges, *square, options, delimiter == ";")
    if not as_edges:
        top, side = (
            {str(cell) for cell in cells if cell}
            for cells in (grid[0][1:] if grid else (), (row[0] for row in grid[1:]))
        )
        if top & side and top ^ side:
            raise ArborealError(
                f"{edges.origin}: a matrix needs the same labels on its rows and columns, but only "
                f"one of them has {format_names(sorted(top ^ side))}"
            )
        raise ArborealError(f"{edges.origin}, {kept[0][0] if kept else 'line 1'}: {NO_HEADER}")
    columns = Columns.in_order(width)
    note(
        f"{edges.origin}: there is no header, so the columns are read as "
        f"{format_names(columns.headings)}"
    )
    for (place, _), cells in zip(kept, grid, strict=True):
        edges.add(place, columns, _with_text_ends(cells, columns))
    return edges.build(options, expects_comma=delimiter == ";")


def _filled(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if any(row[1]) or 0 in row[1]]


def _has_numbers(rows: list[Row]) -> bool:
    return any(_is_number(cell) for _, cells in rows for cell in cells)


def _uncommented(origin: str, rows: list[Row]) -> list[Row]:
    """A row that starts with #A is a comment, unless other rows show that to be a name."""
    marked = [row for row in rows if str(row[1][0]).startswith("#")]
    if not marked:
        return rows
    plain = {place for place, cells in marked if cells[0][1:2] in ("", " ") or not any(cells[1:])}
    unmarked = [cells for _, cells in rows if not str(cells[0]).startswith("#")]
    named = {str(cell) for cells in unmarked for cell in cells}
    doubtful = [
        at for at, cells in marked if at not in plain and cells[0] not in named and unmarked
    ]
    if doubtful:
        note(f"{origin}, {format_names(doubtful, 3)}: read as a comment, because it starts with #")
    skipped = plain.union(doubtful)
    return [row for row in rows if row[0] not in skipped]


def _with_text_ends(cells: list[Any], columns: Columns) -> list[Any]:
    def text(value: Any) -> str | None:
        return None if value is None else str(value).removesuffix(".0" * isinstance(value, float))

    return [
        text(cell) if k in (columns.source, columns.target) else cell
        for k, cell in enumerate(cells)
    ]
