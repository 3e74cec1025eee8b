"""The Laplacian."""

from typing import Unpack

import numpy as np

from arboreal.api.inputs import GraphLike, ReadingOptions, to_graph
from arboreal.files.parameters import Parameters
from arboreal.graph.matrices import laplacian as _laplacian


def laplacian(
    graph: GraphLike, *, parameters: Parameters | None = None, **reading: Unpack[ReadingOptions]
) -> np.ndarray:
    """The matrix L of the master equation du/dt = L u (Eq. 2). Its columns sum to zero.

    Parameters
    ----------
    graph : anything that `as_graph` takes; the rates of parallel transitions add

    >>> from arboreal import laplacian
    >>> laplacian([("open", "shut", 3, 1)]).tolist()
    [[-3.0, 1.0], [3.0, -1.0]]
    """
    return _laplacian(to_graph(graph, parameters, reading))
