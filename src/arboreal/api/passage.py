"""Passage times."""

from typing import Any, Unpack

from arboreal.api.inputs import GraphLike, ReadingOptions, to_graph
from arboreal.files.parameters import Parameters
from arboreal.kinetics.passage import Passage
from arboreal.kinetics.passage import passage as _passage


def passage(
    graph: GraphLike,
    start: Any,
    targets: Any,
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> Passage:
    """How long it takes to first reach any of the targets, and which comes first.

    Eliminating the states on the way gives the mean time spent in each. Those times, multiplied
    by the rates into a target, give its chance; and repeating this gives the moments of the time.

    Parameters
    ----------
    graph : Graph, path or object
        Anything that `as_graph` takes.
    start : vertex, list or mapping
        Where the process begins. Several states in a list are weighted by the steady state. A
        mapping, or a pandas Series, gives each its own weight.
    targets : vertex or list
        Where it ends.
    parameters : mapping or path, optional
        Values for the names in the rates.
    **reading
        How to read the graph, such as ``source`` or ``decimal``; see `read_graph` and `as_graph`.

    Returns
    -------
    Passage
        With the `mean_time`, its `variance`, and each target's chance under `splitting`.

    Raises
    ------
    ArborealError
        If the graph cannot be read, a state is unknown or is both a start and a target, or the
        starts cannot be weighted.
    TooLargeError
        If eliminating a sparse graph would fill more than 12 million entries.

    References
    ----------
    D. J. Wales, "Calculating rate constants and committor probabilities for transition networks
    by graph transformation", J. Chem. Phys. 130, 204111 (2009).

    Examples
    --------
    >>> found = passage([("a", "b", 1, 1), ("b", "c", 1, 1)], "a", "c")
    >>> found.mean_time, found.variance
    (3.0, 7.0)
    """
    return _passage(to_graph(graph, parameters, reading), start, targets)
