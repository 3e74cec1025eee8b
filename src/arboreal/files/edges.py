"""The one place where edges from any source are checked and become a graph."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from arboreal.errors import ArborealError, note
from arboreal.files.columns import Columns, find_columns, is_harmless
from arboreal.files.numbers import RateReader
from arboreal.graph import Graph, UnratedGraph, Vertex
from arboreal.graph.expressions import Expression, constant
from arboreal.graph.formatting import format_names
from arboreal.graph.scheme import Scheme

Model = Graph | Scheme

# The most that a file may declare.
MOST_STATES = 50_000_000


class RawEdge(NamedTuple):
    place: str
    source: Any
    target: Any
    rate: Any
    name: Any = None


@dataclass(frozen=True)
class ReadOptions:
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    named_rates: bool = False
    source: str | None = None
    ignore: tuple[str, ...] = ()
    hold: tuple[str, ...] = ()
    steps: bool | None = None


@dataclass
class EdgeList:
    """Gathers a reader's rows, and remembers every field of theirs that went unused."""

    origin: str
    edges: list[RawEdge] = field(default_factory=list)
    unused: dict[str, None] = field(default_factory=dict)
    parameters: dict[str, Expression] = field(default_factory=dict)

    def add(
        self, place: str, columns: Columns, cells: Sequence[Any], directed: bool = True
    ) -> None:
        def cell(k: int | None) -> Any:
            return cells[k] if k is not None and k < len(cells) else None

        source, target, name = cell(columns.source), cell(columns.target), cell(columns.name)
        if name is None and columns.key is not None and not _is_serial(cell(columns.key)):
            name = cell(columns.key)
        self.edges.append(RawEdge(place, source, target, cell(columns.rate), name))
        if len(cells) > columns.used:
            directed = self._read_the_rest(columns, cells, directed)
        if columns.backward is not None:
            back = cell(columns.backward)
            self.edges.append(RawEdge(f"{place} (backward)", target, source, back, name))
        elif not directed and source != target:
            self.edges.append(RawEdge(place, target, source, cell(columns.rate), name))

    def add_fields(self, place: str, fields: Mapping[Any, Any], directed: bool = True) -> None:
        """An edge whose fields have names, as in YAML, GraphML or networkx."""
        columns = find_columns(tuple(fields), f"{self.origin}, {place}")
        if not columns:
            raise ArborealError(
                f"{self.origin}, {place}: the rate is missing, or an end is; an edge needs source, "
                f"target and rate, and this has {format_names([k for k in fields if k != 'key'])}"
            )
        self.add(place, columns, list(fields.values()), directed)

    def _read_the_rest(self, columns: Columns, cells: Sequence[Any], directed: bool) -> bool:
        for k, value in enumerate(cells):
            if k not in columns.positions and value is not None and str(value) != "":
                heading = columns.heading(k)
                if (says := columns.direction(k, value)) is not None:
                    directed = says
                elif not is_harmless(heading):
                    self.unused[heading] = None
        return directed

    def build(
        self, options: ReadOptions, vertices: Iterable[Vertex] = (), expects_comma: bool = False
    ) -> Model:
        if self.unused:
            note(
                f"{self.origin}: not used: {format_names(list(self.unused))}. To use one, "
                "call it rate, "
                "backward or name"
            )
        read = RateReader((edge.rate for edge in self.edges), options.decimal, expects_comma)
        numbers = {vertex: i for i, vertex in enumerate(dict.fromkeys(vertices))}
        declared, kept, rates, loops = list(numbers), [], [], []
        for edge in self.edges:
            try:
                for role, vertex in (("source", edge.source), ("target", edge.target)):
                    if type(vertex) is not str or not vertex:
                        _require_name(role, vertex)
                    numbers.setdefault(vertex, len(numbers))
                rate = read(edge.rate)
            except ArborealError as error:
                raise type(error)(f"{self.origin}, {edge.place}: {error}") from None
            if edge.source != edge.target:
                kept.append(edge)
                rates.append(rate)
            elif rate:
                loops.append(edge.place)
        if loops:
            note(
                f"{self.origin}, {format_names(loops, 3)}: a self-loop changes no "
                "probability or time, "
                "and is left out, also of the fluxes and the entropy production"
            )
        shape = self._shape(kept, numbers, declared)
        shape = replace(shape, in_steps=bool(options.steps))
        if not self.parameters and not any(isinstance(rate, Expression) for rate in rates):
            graph = replace(shape, rates=np.array(rates, float))
            return graph if all(rates) else graph.with_edges(graph.rates > 0)
        return self._with_formulas(shape, kept, rates, read.symbols, options.named_rates)

    def _shape(
        self, edges: list[RawEdge], numbers: dict[Vertex, int], declared: list[Vertex]
    ) -> Graph:
        """Every transition, those of zero rate too: they still say which edge reverses which."""
        in_order = dict.fromkeys([*declared, *numbers])
        vertices = require_vertices(self.origin, list(in_order))
        self._note_lookalikes(vertices)
        sources = np.array([numbers[edge.source] for edge in edges], np.int32)
        targets = np.array([numbers[edge.target] for edge in edges], np.int32)
        names = tuple(map(_transition_name, (edge.name for edge in edges)))
        routes = None
        if len(np.unique(sources.astype(np.int64) * len(vertices) + targets)) < len(edges):
            routes = self._routes(edges, names)
        named = names if any(names) else None
        return Graph(vertices, sources, targets, np.ones(len(edges)), names=named, routes=routes)

    def _note_lookalikes(self, vertices: Sequence[Vertex]) -> None:
        """A slip in a name makes a new state. Short names often differ by case on purpose."""
        seen: dict[str, str] = {}
        for name in (v for v in vertices if isinstance(v, str) and len(v) > 3 and not v.isdigit()):
            if (
                twin := seen.setdefault(unicodedata.normalize("NFKC", name).casefold(), name)
            ) != name:
                return note(f"{self.origin}: {twin} and {name} are read as different states")

    def _routes(self, edges: list[RawEdge], names: Sequence[str | None]) -> np.ndarray:
        counts = Counter((edge.source, edge.target) for edge in edges)
        seen: dict[tuple, dict[str | None, str]] = {}
        numbering: dict[frozenset, dict[str | None, int]] = {}
        routes = np.zeros(len(edges), np.int32)
        for k, ((place, a, b, *_), name) in enumerate(zip(edges, names, strict=True)):
            if max(counts[a, b], counts[b, a]) > 1:
                earlier = seen.setdefault((a, b), {})
                if clash := [
                    at for other, at in earlier.items() if name == other or not (name and other)
                ]:
                    raise ArborealError(
                        f"{self.origin}, {place}: {a} → {b} is a duplicate of {clash[0]}; if both "
                        "are meant, give each a name of its own (a column or key called name)"
                    )
                earlier[name] = place
                known = numbering.setdefault(frozenset((a, b)), {})
                routes[k] = known.setdefault(name, len(known) + 1)
        for (a, b), forward in seen.items():
            backward = seen.get((b, a), {})
            if str(a) < str(b) and forward.keys() - backward and backward.keys() - forward:
                lone = [
                    name or "one with no name"
                    for name in forward | backward
                    if (name in forward) != (name in backward)
                ]
                note(
                    f"{self.origin}: between {a} and {b}, {format_names(lone)} are each one-way; a "
                    "transition and its reverse must share a name there"
                )
        return routes

    def _with_formulas(
        self,
        shape: Graph,
        edges: list[RawEdge],
        rates: list[Any],
        symbols: dict[str, Any],
        named: bool,
    ) -> Model:
        formulas = tuple(r if isinstance(r, Expression) else constant(repr(r)) for r in rates)
        places = tuple(f"{self.origin}, {edge.place}" for edge in edges)
        scheme = Scheme(shape, formulas, places, self.parameters, symbols)
        if 0.0 in rates:
            # A written zero is no edge, whatever the parameters.
            live = np.flatnonzero([rate != 0.0 for rate in rates])
            formulas, places = tuple(formulas[k] for k in live), tuple(places[k] for k in live)
            scheme = replace(
                scheme, structure=shape.with_edges(live), formulas=formulas, places=places
            )
        return _unless_named(scheme, named)


def _unless_named(scheme: Scheme, named: bool) -> Model:
    """With `named`, a rate that is only a name without a value counts as 1."""
    bare = [f.parts[0] if f.kind == "name" else None for f in scheme.formulas]
    names = tuple(name if named and name not in scheme.parameters else None for name in bare)
    if not any(names):
        return scheme
    graph = scheme.given({name: constant(1) for name in names if name}).graph()
    return graph if isinstance(graph, UnratedGraph) else replace(graph, rate_names=names)


def require_vertices(origin: str, vertices: Sequence[Vertex]) -> tuple[Vertex, ...]:
    if not len(vertices):
        raise ArborealError(f"{origin}: there are no edges; list each as source, target, rate")
    for spelling, count in Counter(map(str, vertices)).most_common(1):
        if count > 1:
            raise ArborealError(f"{origin}: two vertices are both written {spelling}; rename one")
    return tuple(str(v) if isinstance(v, str) else v for v in vertices)


def _require_name(role: str, vertex: Any) -> None:
    if isinstance(vertex, list | dict | set):
        raise ArborealError(f"the {role} must be the name of one vertex")
    if vertex is None or vertex != vertex or vertex == "":
        raise ArborealError(f"the {role} is missing; name a vertex")


def _transition_name(name: Any) -> str | None:
    return None if name is None or name != name else str(name) or None


def _is_serial(key: Any) -> bool:
    """Whether a multigraph's key or an edge's id was counted off, and so names nothing."""
    return str(key).removeprefix("e").isdigit()
