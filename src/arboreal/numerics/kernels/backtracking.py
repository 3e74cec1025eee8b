"""Lists rooted spanning trees, a batch at a time. Its caller compiles it if need be."""

import numpy as np


def next_trees(
    order: np.ndarray,
    starts: np.ndarray,
    targets: np.ndarray,
    tried: np.ndarray,
    successor: np.ndarray,
    level: int,
    trees: np.ndarray,
) -> tuple[int, int]:
    """Write trees as rows of successors; return how many, and the level to resume at (-1 at end).

    The vertices in `order` choose their edges farthest from the root first, so every acyclic
    choice extends to a tree, and no branch is explored in vain. The vertex order[level] is the
    one now choosing, and has tried tried[level] of its edges. An undecided vertex has -1.

    Indices are made unsigned because numba then leaves out its check for negative ones.
    """
    found = 0
    last_level = len(order) - 1
    while level >= 0 and found < len(trees):
        vertex = np.uint32(order[np.uint32(level)])
        edge = np.uint32(starts[vertex] + tried[np.uint32(level)])
        successor[vertex] = -1
        if edge == starts[vertex + 1]:
            # No edge is left, so the vertex before this one must choose again.
            tried[level] = 0
            level -= 1
            continue
        tried[level] += 1

        # The edge closes a cycle if the choices so far lead from its target back to the vertex.
        end = np.uint32(targets[edge])
        while successor[end] >= 0:
            end = np.uint32(successor[end])
        if end == vertex:
            continue

        successor[vertex] = targets[edge]
        if level < last_level:
            level += 1
        else:
            # In numba, a loop copies a short row faster than a slice does.
            for column in range(np.uint64(len(successor))):
                trees[found, column] = successor[column]
            found += 1
    return found, level
