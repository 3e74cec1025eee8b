"""What the public functions take for a graph or a wing, and how it is read."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, Protocol, TypedDict

from arboreal.files.edges import Model, ReadOptions
from arboreal.files.objects import unevaluated
from arboreal.files.parameters import Parameters, as_scheme, with_parameters, with_values
from arboreal.graph import Graph, UnratedGraph, Vertex
from arboreal.graph.expressions import Expression
from arboreal.graph.scheme import Scheme


class HasShape(Protocol):
    """A matrix or a table, of NumPy, SciPy or pandas."""

    @property
    def shape(self) -> Any: ...


GraphLike = Graph | Scheme | str | PathLike[str] | Mapping[Any, Any] | Iterable[Any] | HasShape


class ReadingOptions(TypedDict, total=False):
    """How to read a graph that is given as a file or a Python object.

    Every function that takes a graph takes these by keyword. `read_graph` and `as_graph`
    explain each.
    """

    source: Literal["row", "column"] | None
    vertices: Sequence[Vertex] | None
    encoding: str | None
    decimal: str | None
    sheet: str | None
    ignore: Iterable[str]
    hold: Iterable[str]
    steps: bool | None


def to_graph(data: GraphLike, parameters: Parameters | None, reading: ReadingOptions) -> Graph:
    """The graph, with the rates that its parameters give."""
    return with_parameters(_read(data, reading), parameters)


def to_scheme(
    data: GraphLike,
    parameters: Parameters | None,
    reading: ReadingOptions,
    observables: Sequence[Expression],
) -> Scheme:
    """The model with its rates not yet worked out. A parameter may serve the observables alone."""
    return as_scheme(with_values(_read(data, reading), parameters, also=observables))


def _read(data: Any, reading: ReadingOptions) -> Model:
    unknown = sorted(reading.keys() - ReadingOptions.__annotations__.keys())
    if unknown:
        raise TypeError(f"got an unexpected keyword argument {unknown[0]!r}")
    if isinstance(data, Model):
        return data
    if hasattr(data, "is_directed") and not any(fields for *_, fields in data.edges(data=True)):
        return _without_rates(data)
    ignore = reading.get("ignore", ())
    options = ReadOptions(
        encoding=reading.get("encoding"),
        decimal=reading.get("decimal"),
        sheet=reading.get("sheet"),
        source=reading.get("source"),
        steps=reading.get("steps"),
        ignore=(ignore,) if isinstance(ignore, str) else tuple(ignore),
    )
    return unevaluated(data, options, reading.get("vertices"))


def _without_rates(network: Any) -> Graph:
    """A networkx graph with bare edges, which is enough for counting trees."""
    rated = network.copy()
    for *_, fields in rated.edges(data=True):
        fields["rate"] = 1
    structure = with_parameters(unevaluated(rated, ReadOptions()))
    if not len(rated.edges):
        return structure
    reason = "the networkx graph: the rate is missing; give each edge the attribute rate"
    return UnratedGraph(structure, None, reason)
