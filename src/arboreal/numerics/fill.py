"""Where a sparse elimination writes, laid out for the compiled kernels."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from arboreal.errors import TooLargeError
from arboreal.numerics.kernels.ordering import order_by_degree

# About half a gigabyte of wide numbers and their indices.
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
        neighbour_counts = np.diff(self.later[0]).astype(float)
        return float((neighbour_counts**2).sum())


def plan_fill(size: int, sources: np.ndarray, targets: np.ndarray, root: int) -> Fill:
    """Raises TooLargeError as soon as the fill is sure to pass the limit."""
    both_ways = (np.append(sources, targets), np.append(targets, sources))
    adjacency = _pattern(both_ways, size)
    first, starts, neighbours, least_entries = order_by_degree(
        adjacency.indptr.astype(np.int32), adjacency.indices.astype(np.int32), root, MOST_ENTRIES
    )
    core = size - len(first)
    entries = len(neighbours) + core * (core - 1) // 2
    if max(least_entries, entries) > MOST_ENTRIES:
        raise TooLargeError(
            f"eliminating this graph fills more than {MOST_ENTRIES:,} entries, which is the limit; "
            "lump states, or use an iterative solver (scipy.sparse.linalg)"
        )

    # The ordered vertices come first, then the rest of the core, and the root last.
    position = np.full(size, -1, np.int32)
    position[first] = np.arange(len(first))
    position[root] = size - 1
    position[position < 0] = np.arange(len(first), size - 1)

    # In the core, each vertex has all the later ones as neighbours.
    in_core = [np.arange(k + 1, size, dtype=np.int32) for k in range(len(first), size)]
    core_ends = starts[-1] + np.cumsum(np.arange(core)[::-1])
    starts = np.append(starts, core_ends).astype(np.int32)
    later = np.concatenate([position[neighbours], *in_core])
    pattern = csr_array((np.ones(entries, np.bool_), later, starts), (size, size))
    pattern.sort_indices()
    later = pattern.indices.astype(np.int32, copy=False)

    slots = np.arange(entries, dtype=np.int32)
    transposed = csr_array((slots, later, starts), (size, size)).tocsc()
    earlier_starts = transposed.indptr.astype(np.int32)
    earlier_vertices = transposed.indices.astype(np.int32)

    edge_numbers = np.argsort(position[sources], kind="stable")
    edge_starts = np.searchsorted(position[sources[edge_numbers]], np.arange(size + 1))
    return Fill(
        order=np.argsort(position),
        edge_numbers=edge_numbers,
        edges=(edge_starts, position[targets[edge_numbers]]),
        later=(starts, later),
        earlier=(earlier_starts, earlier_vertices, transposed.data),
        core=core,
    )


def _pattern(ends: tuple[np.ndarray, np.ndarray], size: int) -> csr_array:
    return csr_array((np.ones(len(ends[0]), np.bool_), ends), (size, size))
