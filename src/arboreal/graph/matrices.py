"""The Laplacian of a graph (Eq. 2)."""

import numpy as np

from arboreal.graph import Graph


def laplacian(graph: Graph) -> np.ndarray:
    """The matrix L of the master equation du/dt = L u (Eq. 2). Its columns sum to zero.

    Parameters
    ----------
    graph : anything that `as_graph` takes; the rates of parallel transitions add

    >>> from arboreal import laplacian
    >>> laplacian([("open", "shut", 3, 1)]).tolist()
    [[-3.0, 1.0], [3.0, -1.0]]
    """
    matrix = np.zeros((len(graph), len(graph)))
    np.add.at(matrix, (graph.targets, graph.sources), graph.rates)
    return matrix - np.diag(matrix.sum(axis=0))
