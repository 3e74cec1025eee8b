"""Graphs in YAML, JSON and GraphML."""

from pathlib import Path
from typing import Any
from xml.parsers import expat

from arboreal.errors import ArborealError
from arboreal.files.columns import Columns, find_columns
from arboreal.files.documents import Fields, Items, Text, is_null, place, read_document
from arboreal.files.edges import RawEdge, ReadOptions, build_graph
from arboreal.files.text import read_bytes, read_text, tidy
from arboreal.graph import Graph

FORMAT = "1"
_SHAPES = "write it as [source, target, rate], or as a mapping with those keys"


def read_structured(path: Path, options: ReadOptions) -> Graph:
    document = read_document(path, options.encoding)
    top = {key.lower(): v for key, v in document.items()} if isinstance(document, Fields) else {}
    if top.get("format", FORMAT) != FORMAT:
        raise ArborealError(f"{path}: this release reads format {FORMAT}; upgrade arboreal")
    lists = [top[key] for key in ("edges", "links", "transitions") if key in top] or [document]
    if len(lists) > 1 or not isinstance(lists[0], Items):
        raise ArborealError(f"{path}: one list of edges is needed, under the key edges")
    edges = [edge for item in lists[0] for edge in _edges_of(item, path)]
    if str(top.get("directed")).lower() == "false":
        edges += [RawEdge(e.place, e.target, e.source, e.rate) for e in edges]
    declared = next((top[key] for key in ("vertices", "nodes", "states") if key in top), Items())
    vertices = [v.get("id", v.get("name")) if isinstance(v, Fields) else v for v in declared]
    if not isinstance(declared, Items) or not all(isinstance(v, Text) and v for v in vertices):
        raise ArborealError(f"{place(path, declared)}: the vertices must be a list of names")
    return build_graph(str(path), edges, options, vertices)


def _edges_of(item: Any, path: Path) -> list[RawEdge]:
    columns, cells = None, []
    if isinstance(item, Fields):
        columns, cells = find_columns(list(item), place(path, item)), list(item.values())
    elif isinstance(item, Items) and 2 <= len(item) <= 4:
        columns, cells = Columns(0, 1, 2, 3 if len(item) == 4 else None), item
    if not columns:
        raise ArborealError(f"{place(path, item)}: this is not an edge with a rate; {_SHAPES}")
    return columns.edges(f"line {item.line}", [None if is_null(c) else c for c in cells])


def read_graphml(path: Path, options: ReadOptions) -> Graph:
    document = _GraphML(path, options.encoding)
    edges = []
    for line, attributes, data in document.edges:
        values = {document.keys.get(key, key): v for key, v in (document.defaults | data).items()}
        columns = find_columns(["source", "target", *values], f"{path}, line {line}")
        ends = [tidy(attributes.get(end, "")) for end in ("source", "target")]
        row = [*ends, *map(tidy, values.values())] if columns else ends
        found = (columns or Columns(0, 1, 2, None)).edges(f"line {line}", row)
        if attributes.get("directed", document.directed) == "false" and len(found) == 1:
            found.append(RawEdge(found[0].place, ends[1], ends[0], found[0].rate))
        edges += found
    return build_graph(str(path), edges, options, document.nodes)


class _GraphML:
    """Parsed with expat, because networkx's reader keeps no line numbers and merges duplicates."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self.path = path
        self.keys: dict[str, str] = {}
        self.defaults: dict[str, str] = {}
        self.nodes: list[str] = []
        self.edges: list[tuple[int, dict[str, str], dict[str, str]]] = []
        self.directed = ""
        self._open: list[tuple[str, dict[str, str]]] = []
        data = read_bytes(path)
        declares_code_page = any(name in data[:80].lower() for name in (b"windows-", b"iso-8859"))
        text = data if declares_code_page and not encoding else read_text(path, encoding).lstrip()
        self._parser = expat.ParserCreate(namespace_separator=" ")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = lambda _: self._open.pop()
        self._parser.CharacterDataHandler = self._text
        self._parser.EntityDeclHandler = lambda *_: self._refuse("XML entities")
        try:
            self._parser.Parse(text, True)
        except (expat.ExpatError, LookupError) as error:
            raise ArborealError(f"{path}: not well-formed GraphML ({error})") from None

    def _refuse(self, what: str) -> None:
        line = self._parser.CurrentLineNumber
        raise ArborealError(
            f"{self.path}, line {line}: {what} are not read; export one plain graph"
        )

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        self._open.append((tag, attributes))
        if tag == "hyperedge" or (tag == "graph" and self.directed):
            self._refuse("hyperedges and further graphs")
        elif tag == "graph":
            self.directed = "false" if attributes.get("edgedefault") == "undirected" else "true"
        elif tag == "key" and "id" in attributes:
            self.keys[attributes["id"]] = attributes.get("attr.name", attributes["id"])
        elif tag == "node" and "id" in attributes:
            self.nodes.append(tidy(attributes["id"]))
        elif tag == "edge":
            self.edges.append((self._parser.CurrentLineNumber, attributes, {}))

    def _text(self, text: str) -> None:
        (outer, about), (tag, attributes) = [("", {}), *self._open][-2:]
        if (outer, tag) == ("edge", "data"):
            values, key = self.edges[-1][2], attributes.get("key", "")
        elif (outer, tag) == ("key", "default") and about.get("for", "all") in ("edge", "all"):
            values, key = self.defaults, about.get("id", "")
        else:
            return
        values[key] = values.get(key, "") + text
