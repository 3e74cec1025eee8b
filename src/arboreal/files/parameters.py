"""Values for the names in rates: from a file, from the command line or from Python."""

import re
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from arboreal.errors import ArborealError, note
from arboreal.files.columns import is_harmless
from arboreal.files.edges import Model
from arboreal.files.grids import Row, delimited_rows, read_sheets
from arboreal.files.numbers import RateReader
from arboreal.files.text import read_text
from arboreal.graph import Graph
from arboreal.graph.expressions import Expression
from arboreal.graph.formatting import format_names
from arboreal.graph.parsing import NAME
from arboreal.graph.scheme import Scheme

Parameters = Mapping[Any, Any] | str | PathLike[str]

_HEADINGS = re.compile("(name|parameter|symbol|key)s?,values?", re.IGNORECASE)


def with_parameters(graph: Model, *layers: Parameters | None) -> Graph:
    """The graph at these values, the later winning."""
    graph = with_values(graph, *layers)
    if isinstance(graph, Scheme):
        return graph.graph()
    return graph


def with_values(graph: Model, *layers: Parameters | None, also: Sequence[Expression] = ()) -> Model:
    """The same with its rates not yet worked out. A value must matter to them or to `also`."""
    if not any(layers):
        return graph
    scheme = as_scheme(graph)
    for layer in layers:
        scheme = _given(scheme, layer, also)
    return scheme


def as_scheme(model: Model) -> Scheme:
    return model if isinstance(model, Scheme) else Scheme.of(model)


def _given(
    scheme: Scheme, parameters: Parameters | None, also: Iterable[Expression] = ()
) -> Scheme:
    if isinstance(parameters, str | PathLike):
        values = read_parameters(Path(parameters))
        # One file may serve several models.
        if unused := scheme.given(values).unused(values, also):
            note(f"{parameters}: {format_names(unused, 3)}")
        return scheme.given(values)
    values = checked([("", name, value) for name, value in (parameters or {}).items()])
    for unused_name in scheme.given(values).unused(values, also):
        raise ArborealError(unused_name)
    return scheme.given(values)


def checked(
    entries: Iterable[tuple[str, Any, Any]], decimal: str | None = None, expects_comma: bool = False
) -> dict[str, Expression]:
    """From (place, name, value) for each parameter."""
    entries, values = list(entries), dict[str, Expression]()
    read = RateReader((value for *_, value in entries), decimal, expects_comma)
    for where, key, value in entries:
        name = str(key)
        try:
            if isinstance(key, str) and not NAME.fullmatch(name):
                raise ArborealError("a name has only letters, digits and _, and no digit first")
            if name in values:
                raise ArborealError("it is given twice; keep one")
            values[name] = read.expression(value)
        except ArborealError as error:
            raise ArborealError(
                f"{where}{': ' * bool(where)}the parameter {name}: {error}"
            ) from None
    return values


def from_fields(fields: Any, path: Path, decimal: str | None = None) -> dict[str, Expression]:
    from arboreal.files.documents import Fields, is_null, place

    if is_null(fields):
        return {}
    if not isinstance(fields, Fields):
        raise ArborealError(f"{place(path, fields)}: parameters are lines such as L: 1e-6")
    return checked(
        ((place(path, k), k, None if is_null(v) else v) for k, v in fields.items()), decimal
    )


def from_rows(
    rows: Iterable[Row], path: Path, decimal: str | None = None, expects_comma: bool = False
) -> dict[str, Expression]:
    """A name and a value in each row. Further cells must be under a header."""
    entries, width = list[tuple[str, str, Any]](), 2
    for where, cells in rows:
        while cells and cells[0] in ("", None):
            cells = cells[1:]
        if _HEADINGS.fullmatch(",".join(map(str, cells[:2]))):
            width = len(cells)
            # Lines with no value above the header are its title.
            entries = [entry for entry in entries if entry[2] not in ("", None)]
            if unused := [cell for cell in cells[2:] if cell and not is_harmless(str(cell))]:
                note(f"{path}, {where}: not used: {format_names(unused)}")
        elif cells and not str(cells[0]).startswith("#"):
            if any(cell not in ("", None) for cell in cells[width:]):
                raise ArborealError(f"{path}, {where}: a row holds one name and one value")
            entries.append((f"{path}, {where}", str(cells[0]), [*cells, None][1]))
    return checked(entries, decimal, expects_comma)


def read_parameters(path: Path) -> dict[str, Expression]:
    if path.suffix.lower() in (".yaml", ".yml", ".json"):
        from arboreal.files.documents import Fields, read_document

        document = read_document(path)
        is_nested = isinstance(document, Fields) and isinstance(document.get("parameters"), Fields)
        return from_fields(document["parameters"] if is_nested else document, path)
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        sheets = read_sheets(path)
        named = [title for title in sheets if title.lower() == "parameters"] or list(sheets)
        if len(named) > 1:
            raise ArborealError(f"{path}: call the sheet that holds them parameters")
        return from_rows(sheets[named[0]], path)
    lines = read_text(path).split("\n")
    data = [line for line in lines if not line.startswith("#")]
    delimiter = next(
        (d for d in "=;\t,|" if 2 * sum(d in x for x in data) >= sum(map(bool, data))), " "
    )
    return from_rows(delimited_rows(lines, delimiter, 0, path), path, None, delimiter == ";")
