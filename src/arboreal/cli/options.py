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


def _assignments(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    values: dict[str, str] = {}
    for name, equals, value in (text.partition("=") for text in given):
        if not equals or name.strip() in values:
            raise click.BadParameter(f"write NAME=VALUE, once for each name, and not {name!r}")
        values[name.strip()] = tidy(value)
    return values


def assignments(*names: str, **details: Any) -> Callable[[Command], Command]:
    return click.option(*names, multiple=True, callback=_assignments, **details)


def graph_file(command: Command) -> Command:
    """Hands the command a graph in place of FILE, and puts the file's name on its errors."""
    return _model_file(command, evaluate=True)


def scheme_file(command: Command) -> Command:
    """The same, but hands it a Scheme, in which a parameter may serve `observe` alone."""
    return _model_file(command, evaluate=False)


def _model_file(command: Command, evaluate: bool) -> Command:
    @click.argument("file", type=click.Path(path_type=Path))
    @assignments(
        "--set", "values", metavar="NAME=VALUE", help="A parameter's value; repeat it for more."
    )
    @click.option("--parameters", type=click.Path(path_type=Path), help="A file of parameters.")
    @click.option(
        "--source", type=click.Choice(["row", "column"]), help="In a matrix, which are sources."
    )
    @click.option("--encoding", help="The file's encoding, if it is guessed wrongly.")
    @click.option("--decimal", type=click.Choice([".", ","]), help="The file's decimal mark.")
    @click.option("--sheet", help="The sheet of a workbook, or the matrix in a .mat or .npz file.")
    @click.option(
        "--ignore",
        multiple=True,
        metavar="ID",
        help="An SBML reaction, rule or event to do without.",
    )
    @click.option(
        "--steps/--no-steps", default=None, help="Whether the numbers are jump probabilities."
    )
    @wraps(command)
    def reading(file: Path, values: dict[str, str], parameters: Path | None, **given: Any) -> None:
        from arboreal.files.edges import ReadOptions
        from arboreal.files.graphs import read_unevaluated
        from arboreal.files.parameters import as_scheme, with_parameters, with_values

        choices = {
            key: given.pop(key)
            for key in ("encoding", "decimal", "sheet", "source", "ignore", "steps")
        }
        graph = read_unevaluated(file, ReadOptions(**choices))
        try:
            if observed := given.get("observe"):
                from arboreal.kinetics.quantities import observable

                # A parameter may serve the observables alone, and a varied one needs no value.
                also = map(observable, [observed] if isinstance(observed, str) else observed)
                graph = with_values(graph, parameters, values, also=list(also))
            else:
                graph = with_values(graph, parameters, values)
            keeps_formulas = not evaluate or observed
            command(as_scheme(graph) if keeps_formulas else with_parameters(graph), **given)
        except arboreal.ArborealError as error:
            named = str(error).startswith((str(file), str(parameters)))
            raise arboreal.ArborealError(f"{file}: " * (not named) + str(error)) from None

    return reading
