"""Shards: NumPy record arrays with named columns, written and read a batch at a time."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NoReturn

import numpy as np
from numpy.lib import format as npy

from arboreal.errors import ArborealError
from arboreal.paper.results.storage import replacing

# Records at a time: few enough to stay in the processor's cache.
BATCH = 8192
# The header names a column for each edge, which takes a large wing past NumPy's usual limit.
MOST_HEADER_BYTES = 10**8


def edge_columns(edges: Iterable[tuple[str, str]]) -> list[str]:
    """Names such as k(1->2), which stay distinct and storable whatever the vertices are called."""
    return [f"k({_escape(source)}->{_escape(target)})" for source, target in edges]


def _escape(vertex: str) -> str:
    without_arrows = vertex.replace("\\", "\\\\").replace(">", "\\>")
    # A .npy header is in Latin-1.
    return without_arrows.encode("latin-1", "backslashreplace").decode("latin-1")


def write_batches(
    path: str, columns: Sequence[str], kind: type, count: int, batches: Iterable[np.ndarray]
) -> None:
    """Each batch has a row for each column, and a column for each record."""
    record = np.dtype([(name, kind) for name in columns])
    header = {"descr": npy.dtype_to_descr(record), "fortran_order": False, "shape": (count,)}
    with replacing(path) as file:
        npy.write_array_header_2_0(file, header)
        for batch in batches:
            file.write(np.ascontiguousarray(batch.T, kind).data)


def read_batches(path: str) -> Iterator[np.ndarray]:
    """Gives back what `write_batches` took."""
    with Path(path).open("rb") as file:
        try:
            npy.read_magic(file)
            (count,), _, record = npy.read_array_header_2_0(file, MOST_HEADER_BYTES)
        except (ValueError, EOFError):
            _remove_truncated(path)
        if Path(path).stat().st_size != file.tell() + count * record.itemsize:
            _remove_truncated(path)
        kind = record[0]
        columns = len(record.descr)
        for _ in range(0, count, BATCH):
            values = np.frombuffer(file.read(BATCH * record.itemsize), kind)
            yield values.reshape(-1, columns).T.copy()


def write_columns(path: str, columns: Mapping[str, np.ndarray]) -> None:
    fields = [(name, column.dtype) for name, column in columns.items()]
    records = np.rec.fromarrays(list(columns.values()), fields)
    with replacing(path) as file, warnings.catch_warnings():
        # A long header needs a version of the format that NumPy before 1.9 could not read.
        warnings.filterwarnings("ignore", "Stored array in format")
        np.save(file, records)


def read_columns(path: str) -> np.ndarray:
    try:
        return np.load(path, max_header_size=MOST_HEADER_BYTES)
    except (ValueError, EOFError):
        _remove_truncated(path)


def _remove_truncated(path: str) -> NoReturn:
    """Snakemake remakes a missing file, but would keep a truncated one for ever."""
    Path(path).unlink()
    raise ArborealError(f"{path} was truncated, and is removed; run again to remake it") from None
