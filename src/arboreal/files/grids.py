"""The rows and cells of delimited text and of workbooks."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from arboreal.errors import ArborealError
from arboreal.files.numbers import Uncomputed
from arboreal.files.text import read_bytes, tidy

Row = tuple[str, list[Any]]


def delimited_rows(
    lines: list[str], delimiter: str, before: int, path: Path, strict: bool = True
) -> Iterator[Row]:
    # Spaces after a closing quote are stray, and would upset the strict reader.
    stray = re.compile(rf'"[ \xa0]+(?={re.escape(delimiter)}|$)' if delimiter != " " else "$^")
    cleaned = (stray.sub('"', line) if '"' in line else line for line in lines)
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


def read_sheets(path: Path) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    data = io.BytesIO(read_bytes(path))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = load_workbook(data, read_only=True, data_only=True)
            written, sheets = load_workbook(data, read_only=True), {}
            for sheet, typed in zip(book.worksheets, written.worksheets, strict=True):
                sheet.reset_dimensions()
                typed.reset_dimensions()
                sheets[sheet.title] = [
                    (f"sheet {sheet.title}, row {number}", list(map(_cell_value, *cells)))
                    for number, cells in enumerate(
                        zip(sheet.iter_rows(), typed.iter_rows(), strict=True), 1
                    )
                ]
            return sheets
    except Exception as error:  # openpyxl lets each parser's own errors through
        raise ArborealError(f"{path}: not a readable xlsx file ({error}); save it again") from None


def _cell_value(cell: Any, typed: Any) -> Any:
    if cell.value is None and typed.data_type == "f" and cell.data_type != "str":
        return Uncomputed(typed.value)
    if isinstance(cell.value, str):
        return tidy(cell.value)
    # A name such as 01 may be stored as the number 1 with the format 00.
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return f"{cell.value:0{len(cell.number_format)}}"
    return cell.value
