"""Graphs in YAML and JSON."""

from pathlib import Path
from typing import Any

from arboreal.errors import ArborealError, note
from arboreal.files.columns import Columns, is_harmless
from arboreal.files.documents import Fields, Items, Text, is_null, is_true, place, read_document
from arboreal.files.edges import EdgeList, Model, ReadOptions
from arboreal.files.parameters import from_fields
from arboreal.graph.formatting import format_names

FORMAT = "1"
_EDGES, _VERTICES = ("edges", "links", "transitions"), ("vertices", "nodes", "states")
_OTHERS = ("format", "directed", "parameters", "name", "multigraph", "graph")
# What `optimise` says about the rates that it writes.
_WITNESS = {"alpha", "m", "error_ratio", "exponent", "exact_error_ratio"}


def read_structured(path: Path, options: ReadOptions) -> Model:
    document, edges = read_document(path, options.encoding), EdgeList(str(path))
    top = {key.lower(): v for key, v in document.items()} if isinstance(document, Fields) else {}
    if top.get("format", FORMAT) != FORMAT:
        raise ArborealError(f"{path}: this release reads format {FORMAT}; upgrade arboreal")
    lists = [top[key] for key in _EDGES if key in top] or [document]
    if len(lists) > 1 or not isinstance(lists[0], Items) or (top and len(top) < len(document)):
        raise ArborealError(f"{path}: one list of edges is needed, under the key edges")
    known = (*_EDGES, *_VERTICES, *_OTHERS, *(_WITNESS if top.keys() >= _WITNESS else ()))
    if unused := [k for k in top if k not in known and not is_harmless(k)]:
        note(f"{path}: not used: {format_names(unused)}. Values for rates go under parameters")
    directed = is_null(top.get("directed")) or is_true(top["directed"], "directed", path)
    for item in lists[0]:
        _add(edges, item, directed, path)
    edges.parameters = from_fields(top.get("parameters"), path, options.decimal)
    declared = next((top[key] for key in _VERTICES if key in top), Items())
    vertices = [v.get("id", v.get("name")) if isinstance(v, Fields) else v for v in declared]
    if not isinstance(declared, Items) or not all(isinstance(v, Text) and v for v in vertices):
        raise ArborealError(f"{place(path, declared)}: the vertices must be a list of names")
    return edges.build(options, vertices)


def _add(edges: EdgeList, item: Any, directed: bool, path: Path) -> None:
    if isinstance(item, Fields):
        for key in (key for key, value in item.items() if is_null(value) and key[:1].isdigit()):
            raise ArborealError(
                f"{place(path, item)}: a comma has cut {key} off a number; write the number with "
                "no comma, or in quotes"
            )
        fields = {key: None if is_null(value) else value for key, value in item.items()}
        edges.add_fields(f"line {item.line}", fields, directed)
    elif isinstance(item, Items) and 2 <= len(item) <= 4:
        spacing = [getattr(cell, "follows_comma", False) for cell in item[2:]]
        if spacing == [False, True] and item[3].isdigit():
            note(
                f"{place(path, item)}: {item[2]},{item[3]} is read as a forward and a backward rate"
            )
        cells = [None if is_null(cell) else cell for cell in item]
        edges.add(f"line {item.line}", Columns.in_order(len(item)), cells, directed)
    else:
        raise ArborealError(
            f"{place(path, item)}: this is not an edge with a rate; write it as [source, target, "
            "rate], or as a mapping with those keys, and quote a formula that has a comma"
        )
