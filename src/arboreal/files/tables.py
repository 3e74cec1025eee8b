"""Edge tables: CSV, TSV and xlsx."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from arboreal.errors import ArborealError, GuessWarning
from arboreal.files.columns import Columns, find_columns
from arboreal.files.edges import RawEdge, ReadOptions, build_graph
from arboreal.files.text import read_bytes, read_text, tidy
from arboreal.graph import Graph

Row = tuple[str, list[Any]]

MOST_TITLE_ROWS = 50
_NUMERIC = re.compile(r"[0-9.,]+([eE][+-]?[0-9]+)?")
NO_HEADER = (
    "no header was found; start the table with source, target, rate "
    "(or source, target, forward, backward)"
)


def read_delimited(path: Path, options: ReadOptions) -> Graph:
    lines = read_text(path, options.encoding).split("\n")
    for number, line in enumerate(lines[:MOST_TITLE_ROWS]):
        for delimiter in ",;\t| ":
            headings = next(_rows([line], delimiter, 0, path, strict=False))[1]
            if columns := find_columns(headings, f"{path}, line {number + 1}"):
                rows = _rows(lines[number + 1 :], delimiter, number + 1, path)
                edges = _edges(rows, headings, columns, path, split_at=delimiter)
                return build_graph(str(path), edges, options, expects_comma=delimiter == ";")
    raise ArborealError(f"{path}, line 1: {NO_HEADER}")


def read_workbook(path: Path, options: ReadOptions) -> Graph:
    tables = {}
    for title, rows in _sheets(path).items():
        if options.sheet in (None, title):
            for k, (place, headings) in enumerate(rows[:MOST_TITLE_ROWS]):
                if columns := find_columns(headings, f"{path}, {place}"):
                    tables[title] = (rows[k + 1 :], headings, columns)
                    break
    if not tables:
        where = f"{path}, sheet {options.sheet}" if options.sheet else path
        raise ArborealError(f"{where}: {NO_HEADER}")
    if len(tables) > 1:
        raise ArborealError(f"{path}: sheets {', '.join(tables)} all hold edges; give --sheet")
    rows, headings, columns = next(iter(tables.values()))
    edges = [
        edge._replace(source=_cell_name(edge.source), target=_cell_name(edge.target))
        for edge in _edges(iter(rows), headings, columns, path)
    ]
    return build_graph(str(path), edges, options)


def _rows(
    lines: list[str], delimiter: str, before: int, path: Path, strict: bool = True
) -> Iterator[Row]:
    # Spaces after a closing quote are stray, and would upset the strict reader.
    stray = re.compile(rf'"[ \xa0]+(?={re.escape(delimiter)}|$)' if delimiter != " " else "$^")
    cleaned = (stray.sub('"', line) if line else line for line in lines)
    if delimiter == " ":
        cleaned = (" ".join(line.split()) for line in lines)
    reader = csv.reader(
        (line + "\n" for line in cleaned), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    start = before + 1
    try:
        for cells in reader:
            yield f"line {start}", [tidy(cell) for cell in cells]
            start = before + reader.line_num + 1
    except csv.Error as error:
        raise ArborealError(f"{path}, line {start}: {error}; check its quotation marks") from None


def _edges(
    rows: Iterator[Row], headings: list[Any], columns: Columns, path: Path, split_at: str = ""
) -> list[RawEdge]:
    edges, unused = [], set[int]()
    width = max(k for k, heading in enumerate(headings) if heading not in ("", None)) + 1
    for place, cells in rows:
        filled = [k for k, cell in enumerate(cells) if cell not in ("", None)]
        if not filled or cells == headings:
            continue
        if str(cells[0]).startswith("#") and (cells[0][1:2] == " " or len(filled) == 1):
            continue
        if split_at and filled[-1] >= width:
            raise ArborealError(
                f"{path}, {place}: there are more cells than headings; put quotes around a name "
                f"or a rate that holds {split_at!r}"
            )
        edges += columns.edges(place, cells)
        unused |= {k for k in filled if k not in columns and _NUMERIC.fullmatch(str(cells[k]))}
    if names := [str(headings[k]) for k in sorted(unused) if k < width and headings[k]]:
        message = f"{path}: the numbers under {', '.join(names)} are not used as rates"
        warnings.warn(message, GuessWarning, stacklevel=2)
    return edges


def _sheets(path: Path) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    data = io.BytesIO(read_bytes(path))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = load_workbook(data, read_only=True, data_only=True)
            sheets = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                sheets[sheet.title] = [
                    (f"sheet {sheet.title}, row {number}", [_cell_value(cell) for cell in cells])
                    for number, cells in enumerate(sheet.iter_rows(), 1)
                ]
            return sheets
    except Exception as error:  # openpyxl lets each parser's own errors through
        raise ArborealError(f"{path}: not a readable xlsx file ({error}); save it again") from None


def _cell_value(cell: Any) -> Any:
    if isinstance(cell.value, str):
        return tidy(cell.value)
    # A name such as 01 may be stored as the number 1 with the format 00.
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return f"{cell.value:0{len(cell.number_format)}}"
    return cell.value


def _cell_name(value: Any) -> str | None:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return None if value is None else str(value)
