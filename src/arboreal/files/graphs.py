"""Opens a graph file of any supported kind."""

from os import PathLike
from pathlib import Path

from arboreal.errors import ArborealError
from arboreal.files.edges import ReadOptions
from arboreal.files.structured import read_graphml, read_structured
from arboreal.files.tables import read_delimited, read_workbook
from arboreal.graph import Graph

_READERS = {
    ".xlsx": read_workbook,
    ".xlsm": read_workbook,
    ".yaml": read_structured,
    ".yml": read_structured,
    ".json": read_structured,
    ".graphml": read_graphml,
    ".xml": read_graphml,
}


def read_graph(
    path: str | PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    named_rates: bool = False,
) -> Graph:
    """Read an edge table (CSV, TSV, xlsx), YAML, JSON or GraphML, by the file's ending.

    Vertex names are text. `encoding`, `decimal` ("." or ",") and `sheet` settle what a file
    leaves open. With `named_rates` a rate may be a name such as k_on, which counts as 1 in
    everything but `symbolic_steady_state`.
    """
    path = Path(path)
    if path.suffix.lower() in (".xls", ".ods", ".numbers"):
        raise ArborealError(f"{path}: this kind of spreadsheet is not read; save it as xlsx or CSV")
    reader = _READERS.get(path.suffix.lower(), read_delimited)
    return reader(path, ReadOptions(encoding, decimal, sheet, named_rates))
