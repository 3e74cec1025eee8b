"""The entry point: turns errors into messages, and progress into a bar."""

import sys
import warnings
from pathlib import Path

import click

import arboreal
from arboreal import progress
from arboreal.cli import (
    cycles,
    discrimination,
    entropies,
    formula,
    observables,
    passage,
    show,
    steady_state,
    time_course,
    trees,
)
from arboreal.cli.output import note, text
from arboreal.cli.progress_bar import with_bar


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(arboreal.__version__)
def commands() -> None:
    """Steady states, spanning trees and Hopfield discrimination on Markov graphs.

    FILE is a table with the columns source, target, rate (CSV, TSV or xlsx), the same edges
    in YAML, JSON or GraphML, a square matrix, a .tra file, SBML or Antimony. A rate may be a
    formula such as kon*L.
    """


@commands.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def init(folder: Path) -> None:
    """Write the workflow that reproduces the paper into DIR."""
    arboreal.init_project(folder)
    print(f"Wrote the workflow to {text(folder)}. Run ./reproduce there.")


for _command in (
    show.show,
    steady_state.steady_state,
    time_course.time_course,
    passage.passage,
    cycles.cycles,
    observables.scan,
    observables.sensitivities,
    formula.formula,
    trees.trees,
    entropies.paths,
    entropies.index,
    discrimination.error_ratio,
    discrimination.optimise,
    discrimination.best_exponent,
):
    commands.add_command(_command)


def main(arguments: list[str] | None = None) -> None:
    # A count of trees can have more digits than Python prints by default.
    sys.set_int_max_str_digits(0)
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    progress.reporter.set(with_bar)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: note(message)
            commands(arguments, prog_name="arboreal")
    except (arboreal.ArborealError, OSError) as error:
        sys.exit(f"Error: {text(error)}")
    except MemoryError:
        sys.exit("Error: out of memory; ask for less, or lump states")
