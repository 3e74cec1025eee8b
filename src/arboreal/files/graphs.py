"""Opens a graph file of any supported kind."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Literal

from arboreal.errors import ArborealError
from arboreal.files.edges import Model, ReadOptions
from arboreal.files.parameters import Parameters, with_parameters
from arboreal.files.prism import read_transitions
from arboreal.files.tables import read_delimited, read_workbook
from arboreal.graph import Graph, UnratedGraph


def read_graph(
    path: str | PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    named_rates: bool = False,
    source: Literal["row", "column"] | None = None,
    parameters: Parameters | None = None,
    ignore: Iterable[str] = (),
) -> Graph:
    """Read a model of any kind in docs/models.md, by the file's ending. Vertex names are text.

    Parameters
    ----------
    path : a table, matrix, YAML, JSON, GraphML, SBML, Antimony or .tra file
    encoding, decimal : settle the text's encoding, and whether its decimal mark is "." or ","
    sheet : the sheet of a workbook, or the matrix in a .mat or .npz file
    named_rates : accept names with no value, for `symbolic_steady_state` or `scan`. Elsewhere a
        rate that is one such name counts as 1
    source : whether a matrix's rows or columns are sources, if its sums do not show it
    parameters : values for the names in rates, as a mapping or the path of a file
    ignore : the ids of SBML reactions, rules and events to do without

    >>> read_graph("examples/symporter.csv")
    <Graph with 6 vertices and 14 edges>
    """
    ignored = (ignore,) if isinstance(ignore, str) else tuple(ignore)
    options = ReadOptions(encoding, decimal, sheet, named_rates, source, ignored)
    graph = with_parameters(read_unevaluated(Path(path), options), parameters)
    if isinstance(graph, UnratedGraph) and not named_rates:
        raise ArborealError(graph.reason)
    return graph


def read_unevaluated(path: Path, options: ReadOptions) -> Model:
    """A graph with formulas has no rates until it has been through `with_parameters`."""
    kind = path.suffix.lower()
    if kind in (".xls", ".ods", ".numbers"):
        raise ArborealError(f"{path}: this kind of spreadsheet is not read; save it as xlsx or CSV")
    if kind in (".ant", ".antimony"):
        from arboreal.files.sbml import read_antimony

        return read_antimony(path, options)
    root = None
    if kind in (".graphml", ".xml", ".sbml"):
        from arboreal.files.graphml import from_graphml
        from arboreal.files.markup import read_xml
        from arboreal.files.sbml import from_sbml

        root = read_xml(path, options.encoding)
    if root is not None and root.tag == "sbml":
        return from_sbml(root, path, options)
    if options.ignore:
        raise ArborealError(f"{path}: --ignore applies only to SBML and Antimony")
    if root is not None:
        return from_graphml(root, path, options)
    if kind in (".npy", ".npz", ".mat", ".mtx"):
        from arboreal.files.arrays import read_arrays

        return read_arrays(path, options)
    if kind in (".yaml", ".yml", ".json"):
        from arboreal.files.structured import read_structured

        return read_structured(path, options)
    return _READERS.get(kind, read_delimited)(path, options)


_READERS = {
    **dict.fromkeys((".xlsx", ".xlsm"), read_workbook),
    ".tra": read_transitions,
}
