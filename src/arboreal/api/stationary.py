"""Steady states."""

from typing import Unpack

from arboreal.api.inputs import GraphLike, ReadingOptions, to_graph
from arboreal.files.parameters import Parameters
from arboreal.graph import Vertex
from arboreal.thermo.stationary import SteadyState
from arboreal.thermo.stationary import steady_state as _steady_state


def steady_state(
    graph: GraphLike,
    start: Vertex | None = None,
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> SteadyState:
    """Solve the master equation by elimination, with every probability accurate to about 1e-14.

    Parameters
    ----------
    graph : anything that `as_graph` takes
    start : where the process begins, which matters only if it can end in several closed classes

    >>> from arboreal import as_graph
    >>> steady_state(as_graph([("open", "shut", 3), ("shut", "open", 1)])).probabilities
    {'open': 0.25, 'shut': 0.75}
    """
    return _steady_state(to_graph(graph, parameters, reading), start)
