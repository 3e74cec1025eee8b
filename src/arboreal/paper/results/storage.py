"""Writes files whole or not at all, and reads the workflow's tables back."""

import csv
import glob
import hashlib
import io
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from arboreal.errors import ArborealError

FORMAT = 1
PARTIAL = ".partial"
# The apostrophe is here too, so that reading can always remove one.
_STARTS_A_FORMULA = ("=", "+", "-", "@", "'")
# Unicode's pictures of these characters stand for them, so that grep and cut see whole rows.
_SEPARATORS_TO_PICTURES = str.maketrans("\t\n\r", "␉␊␍")
_PICTURES_TO_SEPARATORS = str.maketrans("␉␊␍", "\t\n\r")


@contextmanager
def replacing(path: str | Path) -> Iterator[IO[bytes]]:
    """The file appears under its name only once it is complete."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    for abandoned in path.parent.glob(f"{glob.escape(path.name)}.*{PARTIAL}"):
        abandoned.unlink(missing_ok=True)
    # Named after the process, so that a job that outlived its run cannot write into another's.
    partial = path.with_name(f"{path.name}.{os.getpid()}{PARTIAL}")
    try:
        with partial.open("wb") as file:
            yield file
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def finished_name(path: Path) -> str:
    """The name that `replacing` would have given to an abandoned file; any other keeps its own."""
    return re.sub(rf"\.\d+{re.escape(PARTIAL)}$", "", str(path))


def write_text(path: str | Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())


def write_json(path: str | Path, fields: Mapping[str, Any]) -> None:
    text = json.dumps({"format": FORMAT, **fields}, indent=1, ensure_ascii=False, allow_nan=False)
    write_text(path, text + "\n")


def read_json(path: str | Path) -> dict[str, Any]:
    fields = json.loads(Path(path).read_bytes())
    if fields.pop("format") != FORMAT:
        raise ArborealError(f"{path}: this release reads format {FORMAT}; upgrade arboreal")
    return fields


def write_table(path: str | Path, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Tab-separated, with one line a row."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in (columns, *rows):
        writer.writerow(map(_escape, row))
    write_text(path, text.getvalue())


def _escape(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe first."""
    if not isinstance(cell, str):
        return cell
    if cell.startswith(_STARTS_A_FORMULA):
        cell = "'" + cell
    return cell.translate(_SEPARATORS_TO_PICTURES)


def _unescape(cell: str) -> str:
    return cell.removeprefix("'").translate(_PICTURES_TO_SEPARATORS)


def write_records(path: str | Path, records: Sequence[Mapping[str, Any]]) -> None:
    write_table(path, list(records[0]), [list(record.values()) for record in records])


def read_table(path: str | Path) -> list[dict[str, str]]:
    with Path(path).open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return [{key: _unescape(cell) for key, cell in row.items()} for row in rows]


def checksum(path: str | Path) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
