"""The one place where edges from any source are checked and become a graph."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from arboreal.errors import ArborealError
from arboreal.files.numbers import RateReader, is_name
from arboreal.graph import Edge, Graph, Vertex, from_rates


class RawEdge(NamedTuple):
    place: str
    source: Any
    target: Any
    rate: Any


@dataclass(frozen=True)
class ReadOptions:
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    named_rates: bool = False


def build_graph(
    origin: str,
    edges: Sequence[RawEdge],
    options: ReadOptions,
    vertices: Iterable[Vertex] = (),
    expects_comma: bool = False,
) -> Graph:
    read_rate = RateReader((edge.rate for edge in edges), options.decimal, expects_comma)
    mentioned = dict.fromkeys(vertices)
    first_seen: dict[Edge, str] = {}
    rates, names = [], []
    for place, source, target, cell in edges:
        try:
            for role, vertex in (("source", source), ("target", target)):
                _require_name(role, vertex)
                mentioned[vertex] = None
            named = options.named_rates and is_name(cell)
            rate = 1.0 if named else read_rate(cell)
            if source == target and rate:
                raise ArborealError(f"{source} → {target} is a self-loop; remove it")
            if (source, target) in first_seen:
                raise ArborealError(
                    f"{source} → {target} is a duplicate of {first_seen[source, target]}; "
                    "keep one, with the sum of the rates if both are meant"
                )
        except ArborealError as error:
            raise ArborealError(f"{origin}, {place}: {error}") from None
        first_seen[source, target] = place
        if rate:
            rates.append(((source, target), rate))
            names.append(str(cell) if named else None)
    graph = from_rates(rates, require_vertices(origin, list(mentioned)))
    return replace(graph, rate_names=tuple(names)) if any(names) else graph


def require_vertices(origin: str, vertices: Sequence[Vertex]) -> tuple[Vertex, ...]:
    if not len(vertices):
        raise ArborealError(f"{origin}: there are no edges; list each as source, target, rate")
    spellings: set[str] = set()
    for vertex in vertices:
        if str(vertex) in spellings:
            raise ArborealError(f"{origin}: two vertices are both written {vertex}; rename one")
        spellings.add(str(vertex))
    return tuple(str(v) if isinstance(v, str) else v for v in vertices)


def _require_name(role: str, vertex: Any) -> None:
    if isinstance(vertex, list | dict | set):
        raise ArborealError(f"the {role} must be the name of one vertex")
    if vertex is None or vertex != vertex or vertex == "":
        raise ArborealError(f"the {role} is missing; name a vertex")
