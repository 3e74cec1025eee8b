"""Wilson's loop-erased random walk, which draws trees from the arboreal distribution."""

import numpy as np

from arboreal.numerics.kernels.compiler import compiled


@compiled
def walk_trees(
    starts: np.ndarray,
    targets: np.ndarray,
    thresholds: np.ndarray,
    root: int,
    generator: np.random.Generator,
    steps: int,
    trees: np.ndarray,
) -> bool:
    """Fill `trees` with rows of successors. Returns False if that takes more than so many steps.

    thresholds[e] is the chance that a jump from e's source takes e or an earlier edge.
    Indices are made unsigned because numba then leaves out its check for negative ones.
    """
    size = trees.shape[1]
    in_tree = np.empty(size, np.bool_)
    for successor in trees:
        in_tree[:] = False
        in_tree[root] = True
        successor[root] = -1
        for start in range(size):
            # Walk until the tree is met. Keeping only the last exit from a vertex erases loops.
            vertex = np.uint32(start)
            while not in_tree[vertex]:
                uniform = generator.random()
                edge = starts[vertex]
                # Count the thresholds passed. A branch here would be mispredicted half the time.
                for other in range(starts[vertex], starts[vertex + 1] - np.uint32(1)):
                    edge += np.uint32(thresholds[other] <= uniform)
                successor[vertex] = targets[edge]
                vertex = targets[edge]
                steps -= 1
                if steps < 0:
                    return False

            # What is left of the walk joins the tree.
            vertex = np.uint32(start)
            while not in_tree[vertex]:
                in_tree[vertex] = True
                vertex = np.uint32(successor[vertex])
    return True
