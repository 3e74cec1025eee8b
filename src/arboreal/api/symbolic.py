"""Steady states as formulas."""

from typing import Unpack

from arboreal.api.inputs import GraphLike, ReadingOptions, to_graph
from arboreal.files.parameters import Parameters
from arboreal.thermo.symbolic import SymbolicSteadyState
from arboreal.thermo.symbolic import symbolic_steady_state as _symbolic_steady_state


def symbolic_steady_state(
    graph: GraphLike, *, parameters: Parameters | None = None, **reading: Unpack[ReadingOptions]
) -> SymbolicSteadyState:
    """ρ of Eq. 3 for each vertex. Parameters stay symbols, and a plain number is k_source_target.

    Parameters
    ----------
    graph : anything that `as_graph` takes; its parameters need no values

    >>> from arboreal import complete_graph
    >>> print(symbolic_steady_state(complete_graph(3)).weights["1"])
    k_2_1*k_3_1 + k_2_3*k_3_1 + k_2_1*k_3_2
    """
    return _symbolic_steady_state(to_graph(graph, parameters, reading))
