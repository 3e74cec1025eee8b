"""Passage times, cycle fluxes, scans and sensitivities."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack

from arboreal.api.inputs import GraphLike, ReadingOptions, to_graph
from arboreal.files.parameters import Parameters
from arboreal.graph import Vertex
from arboreal.kinetics.cycle_fluxes import CycleFluxes
from arboreal.kinetics.cycle_fluxes import cycle_fluxes as _cycle_fluxes
from arboreal.kinetics.observing import Observer
from arboreal.kinetics.observing import observer as _observer
from arboreal.kinetics.passage import Passage
from arboreal.kinetics.passage import passage as _passage
from arboreal.kinetics.scanning import scan as _scan
from arboreal.kinetics.sensitivity import Sensitivities
from arboreal.kinetics.sensitivity import sensitivities as _sensitivities


def passage(
    graph: GraphLike,
    start: Any,
    targets: Any,
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> Passage:
    """The time to first reach any of the targets, with no subtraction but for the variance.

    Parameters
    ----------
    graph : anything that `as_graph` takes
    start : a vertex; a list of them, weighted by the steady state; or a mapping to weights
    targets : a vertex, or a list of them

    >>> from arboreal import passage
    >>> found = passage([("a", "b", 1, 1), ("b", "c", 1, 1)], "a", "c")
    >>> found.mean_time, found.variance
    (3.0, 7.0)
    """
    return _passage(to_graph(graph, parameters, reading), start, targets)


def cycle_fluxes(
    graph: GraphLike,
    cycle: Sequence[Vertex] | None = None,
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> CycleFluxes:
    """Every cycle's fluxes, largest net flux first, each in the direction of its net flux.

    Parameters
    ----------
    graph : anything that `as_graph` takes
    cycle : the vertices of the one cycle that is wanted, on a graph of any size. It keeps this
        direction, so its net flux may be negative

    >>> from arboreal import cycle_fluxes
    >>> (ring,) = cycle_fluxes([("a", "b", 2, 1), ("b", "c", 2, 1), ("c", "a", 2, 1)])
    >>> ring.vertices, round(ring.forward, 4), round(ring.net, 4)
    (('a', 'b', 'c'), 0.381, 0.3333)
    """
    return _cycle_fluxes(to_graph(graph, parameters, reading), cycle)


def scan(
    graph: GraphLike,
    observe: str | Iterable[str],
    vary: Mapping[Any, Any] | None = None,
    *,
    grid: bool = False,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> Any:
    """A DataFrame with a column for each varied parameter and each observable, and a row a point.

    Where an observable has no value it is NaN, with a warning, and a column `note` says why.

    Parameters
    ----------
    graph : anything that `as_graph` takes
    observe : an expression or several: arithmetic on parameters and on p(A, …), flux(A, B),
        flux(name), time(A, B, …), dwell(A, …) and entropy_production. Odd names go in quotes
    vary : a mapping from parameters to arrays, which are broadcast together
    grid : take every combination of the arrays' values instead

    >>> from arboreal import scan
    >>> scan([("free", "held", "3*L", 1)], ["p(held)", "dwell(free)"], {"L": [1, 3]})
         L  p(held)  dwell(free)
    0  1.0     0.75     0.333333
    1  3.0     0.90     0.111111
    """
    return _scan(to_graph(graph, parameters, reading), observe, vary, grid=grid)


def observer(
    graph: GraphLike,
    observe: str | Iterable[str],
    vary: str | Iterable[str],
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> Observer:
    """A function from parameters to observables that takes microseconds, as a fit needs.

    Parameters
    ----------
    graph : anything that `as_graph` takes
    observe : an expression or several, as for `scan`
    vary : the names of the parameters that the function takes, in order

    >>> from arboreal import observer
    >>> model = observer([("free", "held", "kon*L", 1)], "p(held)", ["kon", "L"])
    >>> model(1e6, 3e-6)
    array([0.75])
    """
    return _observer(to_graph(graph, parameters, reading), observe, vary)


def sensitivities(
    graph: GraphLike,
    observe: str,
    *,
    parameters: Parameters | None = None,
    **reading: Unpack[ReadingOptions],
) -> Sensitivities:
    """Logarithmic derivatives, by differentiating the elimination, the largest first.

    Parameters come before rates. One that depends on others is varied alone, and they through it.
    A derivative that the rounding of the rates could explain is 0.

    Parameters
    ----------
    graph : anything that `as_graph` takes
    observe : one expression, as for `scan`

    >>> from arboreal import sensitivities
    >>> sensitivities([("free", "held", "L^2", 1)], "p(held)", parameters={"L": 1})[0]
    Sensitivity(name='L', kind='parameter', value=1.0, sensitivity=1.0)
    """
    return _sensitivities(to_graph(graph, parameters, reading), observe)
