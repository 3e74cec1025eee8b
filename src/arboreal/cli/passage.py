"""arboreal passage"""

import math
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

import arboreal
from arboreal.cli import options, output

if TYPE_CHECKING:
    from arboreal import Graph, Passage


@click.command(short_help="The time to reach a state, and which comes first.")
@options.graph_file
@click.option(
    "--from",
    "starts",
    type=options.VERTEX,
    multiple=True,
    required=True,
    help="A start. Several are weighted by the steady state.",
)
@click.option(
    "--to",
    "targets",
    type=options.VERTEX,
    multiple=True,
    required=True,
    help="A target; repeat it for more.",
)
@options.outputs
def passage(
    graph: "Graph", starts: tuple[str, ...], targets: tuple[str, ...], json: bool, plot: Path | None
) -> None:
    """The mean and variance of the time to first reach a target, and each one's chance."""
    found = arboreal.passage(graph, list(starts), list(targets))
    output.plot(plot, lambda pictures: pictures.picture(found))
    statement = _statement(found)
    if json:
        output.print_json(asdict(found) | {"statement": statement})
        return

    rows = []
    for target, chance in found.splitting.items():
        time = found.mean_times[target]
        rows.append([target, chance, "none" if time is None else time])
    output.print_table(["target", "chance of being first", "mean time if it is"], rows)
    print()
    if found.mean_time is not None:
        output.print_facts({"mean time": found.mean_time, "variance": found.variance})
    if statement:
        print(statement)


def _statement(found: "Passage") -> str | None:
    """What the numbers alone would leave a reader to guess."""
    if found.mean_time is None:
        return "No target can be reached."
    sentences = []
    if not found.is_certain:
        chance = f"chance {found.never:.10g}" if found.never else "a chance below float64"
        sentences.append(f"With {chance} no target is ever reached. Times are given that one is.")
    if math.inf in (found.mean_time, found.variance, *found.mean_times.values()):
        sentences.append("A time is beyond float64; change the unit of time.")
    return " ".join(sentences) or None
