"""Options that several commands take."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

import arboreal
from arboreal.files.text import tidy

Command = Callable[..., None]


def _picture_path(_: click.Context, __: click.Parameter, path: Path | None) -> Path | None:
    if path and path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise click.BadParameter("the name must end in .png, .pdf or .svg")
    if path and not path.parent.is_dir():
        raise click.BadParameter(f"there is no folder {path.parent}")
    return path


VERTEX = click.types.FuncParamType(tidy)
VERTEX.name = "vertex"

root = click.option("--root", type=VERTEX, help="The trees' root.  [default: the first vertex]")
seed = click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
tolerance = click.option(
    "--tolerance",
    type=float,
    default=1e-9,
    show_default=True,
    help="The largest cycle affinity that counts as balanced. Raise it for rounded rates.",
)


def outputs(command: Command) -> Command:
    picture = click.option(
        "--plot",
        type=click.Path(dir_okay=False, path_type=Path),
        callback=_picture_path,
        help="Draw a picture (PNG, PDF or SVG).",
    )
    return click.option("--json", is_flag=True, help="Print JSON.")(picture(command))


def graph_file(command: Command) -> Command:
    """Hands the command a graph in place of FILE, and puts the file's name on its errors."""

    @click.argument("file", type=click.Path(path_type=Path))
    @click.option("--encoding", help="The file's encoding, if it is guessed wrongly.")
    @click.option("--decimal", type=click.Choice([".", ","]), help="The file's decimal mark.")
    @click.option("--sheet", help="The sheet of a workbook.")
    @wraps(command)
    def reading(file: Path, **given: Any) -> None:
        choices = {key: given.pop(key) for key in ("encoding", "decimal", "sheet")}
        named = given.get("symbolic") or given.get("latex")
        graph = arboreal.read_graph(file, named_rates=bool(named), **choices)
        try:
            command(graph, **given)
        except arboreal.ArborealError as error:
            raise arboreal.ArborealError(f"{file}: {error}") from None

    return reading
