"""Shards: NumPy record arrays with named columns, written and read a batch at a time."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from arboreal.errors import ArborealError
from arboreal.paper.results.storage import replacing

BATCH = 8192


def edge_columns(edges: Iterable[tuple[str, str]]) -> list[str]:
    """Names such as k(1->2), which stay distinct and storable whatever the vertices are called."""

    def spelled(vertex: str) -> str:
        return (
            vertex.replace("\\", "\\\\")
            .replace(">", "\\>")
            .encode("latin-1", "backslashreplace")
            .decode("latin-1")
        )

    return [f"k({spelled(a)}->{spelled(b)})" for a, b in edges]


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
    with _removed_if_damaged(path), Path(path).open("rb") as file:
        npy.read_magic(file)
        (count,), _, record = npy.read_array_header_2_0(file, max_header_size=10**8)
        if Path(path).stat().st_size - file.tell() != count * record.itemsize:
            raise ValueError
        for _ in range(0, count, BATCH):
            values = np.frombuffer(file.read(BATCH * record.itemsize), record[0])
            yield values.reshape(-1, len(record.descr)).T.copy()


def write_columns(path: str, columns: Mapping[str, np.ndarray]) -> None:
    records = np.rec.fromarrays(list(columns.values()), [(k, v.dtype) for k, v in columns.items()])
    with replacing(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Stored array in format")
        np.save(file, records)


def read_columns(path: str) -> np.ndarray:
    with _removed_if_damaged(path):
        return np.load(path, max_header_size=10**8)


@contextmanager
def _removed_if_damaged(path: str) -> Iterator[None]:
    """Snakemake remakes a missing file, but would keep a truncated one for ever."""
    try:
        yield
    except (ValueError, EOFError):
        Path(path).unlink()
        raise ArborealError(
            f"{path} was truncated, and is removed; run again to remake it"
        ) from None
