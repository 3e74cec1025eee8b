"""Where a sparse elimination writes, laid out for the compiled kernels."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from arboreal.errors import TooLargeError
from arboreal.numerics.kernels.ordering import order_by_degree

MOST_ENTRIES = 12_000_000


@dataclass(frozen=True)
class Fill:
    """The graph renumbered in order of elimination (vertex order[k] becomes k; the root is last).

    `edges` is (starts, targets) of the graph's own edges, whose numbers are `edge_numbers`.
    `later` is (starts, vertices): the neighbours that each vertex has when it is eliminated.
    `earlier` is its transpose (starts, vertices, positions in `later`).
    The last `core` vertices are treated as all joined to each other.
    """

    order: np.ndarray
    edge_numbers: np.ndarray
    edges: tuple[np.ndarray, np.ndarray]
    later: tuple[np.ndarray, np.ndarray]
    earlier: tuple[np.ndarray, np.ndarray, np.ndarray]
    core: int

    @property
    def operations(self) -> float:
        return float((np.diff(self.later[0]).astype(float) ** 2).sum())


def plan_fill(size: int, sources: np.ndarray, targets: np.ndarray, root: int) -> Fill:
    """Raises TooLargeError as soon as the fill is sure to pass the limit."""
    ends = np.append(sources, targets), np.append(targets, sources)
    around = csr_array((np.ones(len(ends[0]), np.bool_), ends), (size, size))
    indices = around.indptr.astype(np.int32), around.indices.astype(np.int32)
    first, starts, neighbours, least = order_by_degree(*indices, root, MOST_ENTRIES)
    core = size - len(first)
    entries = len(neighbours) + core * (core - 1) // 2
    if max(least, entries) > MOST_ENTRIES:
        raise TooLargeError(
            f"eliminating this graph fills more than {MOST_ENTRIES:,} entries, which is the limit; "
            "lump states, or use an iterative solver (scipy.sparse.linalg)"
        )
    position = np.full(size, -1, np.int32)
    position[first], position[root] = np.arange(len(first)), size - 1
    position[position < 0] = np.arange(len(first), size - 1)
    order = np.argsort(position)
    in_core = [np.arange(k + 1, size, dtype=np.int32) for k in range(len(first), size)]
    starts = np.append(starts, starts[-1] + np.cumsum(np.arange(core)[::-1])).astype(np.int32)
    pattern = csr_array(
        (np.ones(entries, np.bool_), np.concatenate([position[neighbours], *in_core]), starts),
        (size, size),
    )
    pattern.sort_indices()
    later = pattern.indices.astype(np.int32, copy=False)
    flipped = csr_array((np.arange(entries, dtype=np.int32), later, starts), (size, size)).tocsc()
    sources = position[sources]
    edge_numbers = np.argsort(sources, kind="stable")
    edge_starts = np.searchsorted(sources[edge_numbers], np.arange(size + 1))
    return Fill(
        order,
        edge_numbers,
        (edge_starts, position[targets][edge_numbers]),
        (starts, later),
        (flipped.indptr.astype(np.int32), flipped.indices.astype(np.int32), flipped.data),
        core,
    )
