"""arboreal passage, cycles, scan and sensitivities"""

import csv
import math
from pathlib import Path
from typing import Any

import click

import arboreal
from arboreal.cli import options, output
from arboreal.files.text import tidy

_OBSERVE_HELP = (
    "Arithmetic on parameters and on p(A, …), flux(A, B), flux(name), time(A, B), dwell(A, …) and "
    "entropy_production. Odd names go in quotes."
)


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
    graph: Any, starts: tuple[str, ...], targets: tuple[str, ...], json: bool, plot: Path | None
) -> None:
    """The mean and variance of the time to first reach a target, and each one's chance."""
    found = arboreal.passage(graph, list(starts), list(targets))
    output.plot(plot, lambda pictures: pictures.picture(found))
    statement = None
    if found.mean_time is None:
        statement = "No target can be reached."
    elif not found.is_certain:
        statement = f"With chance {found.never:.10g} no target is ever reached. "
        statement += "Times are given that one is."
    elif math.inf in (found.mean_time, found.variance):
        statement = "A time is beyond float64; change the unit of time."
    if json:
        times = {key: output.finite(getattr(found, key)) for key in ("mean_time", "variance")}
        each = {target: output.finite(time) for target, time in found.mean_times.items()}
        return output.print_json(vars(found) | times | {"mean_times": each, "statement": statement})
    rows = [[v, chance, found.mean_times[v] or "none"] for v, chance in found.splitting.items()]
    output.print_table(["target", "chance of being first", "mean time if it is"], rows)
    print()
    if found.mean_time is not None:
        output.print_facts({"mean time": found.mean_time, "variance": found.variance})
    if statement:
        print(statement)


@click.command(short_help="How often each cycle is completed.")
@options.graph_file
@click.option("--cycle", metavar="A,B,C", help="Only this cycle. Quote a name that has a comma.")
@options.outputs
def cycles(graph: Any, cycle: str | None, json: bool, plot: Path | None) -> None:
    """Hill's cycle fluxes, the largest net flux first."""
    from arboreal.graph.formatting import format_cycle

    members = (
        None
        if cycle is None
        else list(map(tidy, next(csv.reader([cycle], skipinitialspace=True), [])))
    )
    found = arboreal.cycle_fluxes(graph, members)
    output.plot(plot, lambda pictures: pictures.picture(found))
    if json:
        rows = [row._asdict() | {"affinity": output.finite(row.affinity)} for row in found]
        return output.print_json(
            {"cycles": rows, "entropy_production": output.finite(found.entropy_production)}
        )
    output.print_table(
        ["net", "forward", "backward", "affinity", "cycle"],
        [
            [
                c.net,
                c.forward,
                c.backward,
                c.affinity,
                format_cycle(c.vertices, c.names, graph.routes is not None),
            ]
            for c in found
        ],
    )
    print()
    output.print_facts({"their entropy production (k_B per unit time)": found.entropy_production})


@click.command(short_help="Observables as parameters change.")
@options.graph_file
@click.option("--observe", multiple=True, required=True, metavar="EXPR", help=_OBSERVE_HELP)
@options.assignments(
    "--vary",
    metavar="NAME=RANGE",
    help="LOW:HIGH:COUNT, the same with :log, or a list such as 1,2,5. Several make a grid.",
)
@options.outputs
def scan(
    graph: Any, observe: tuple[str, ...], vary: dict[str, str], json: bool, plot: Path | None
) -> None:
    """A table of observables, with a row for each combination of the varied parameters."""
    for both in sorted(vary.keys() & click.get_current_context().params["values"]):
        raise click.UsageError(f"{both} is given by both --set and --vary; keep one")
    values = {name: _values(name, text) for name, text in vary.items()}
    table = arboreal.scan(graph, observe, values, grid=True)
    output.plot(plot, lambda pictures: pictures.kinetics.scan_panels(table))
    columns = table.to_dict("list")
    if json:
        notes = columns.pop("note", None)
        finite = {name: list(map(output.finite, column)) for name, column in columns.items()}
        return output.print_json({"table": finite, "notes": notes})
    output.print_table(list(map(output.text, columns)), zip(*columns.values(), strict=True))


def _values(name: str, text: str) -> Any:
    import numpy as np

    from arboreal.kinetics.scanning import MOST_POINTS

    try:
        if ":" not in text:
            return [float(value) for value in text.split(",")]
        low, high, count, *scale = text.split(":")
        ends = float(low), float(high)
        if 1 <= int(count) <= MOST_POINTS and (
            scale in ([], ["lin"]) or (scale == ["log"] and min(ends) > 0)
        ):
            spaced = (np.geomspace if scale == ["log"] else np.linspace)(*ends, int(count))
            # So that a value meant to be 0 or 1e-6 is just that.
            spaced[np.abs(spaced) < 1e-14 * max(map(abs, ends)) * (scale != ["log"])] = 0
            return [float(f"{value:.14g}") for value in spaced]
    except ValueError:
        pass
    raise click.BadParameter(
        f"{name}={text}: write LOW:HIGH:COUNT, LOW:HIGH:COUNT:log with positive ends, or a list",
        param_hint="--vary",
    )


@click.command(short_help="Which parameters and rates matter most.")
@options.graph_file
@click.option("--observe", required=True, metavar="EXPR", help=_OBSERVE_HELP)
@options.outputs
def sensitivities(graph: Any, observe: str, json: bool, plot: Path | None) -> None:
    """d ln(observable) / d ln(x) for each parameter and each rate, the largest first."""
    found = arboreal.sensitivities(graph, observe)
    output.plot(plot, lambda pictures: pictures.picture(found))
    if json:
        return output.print_json(vars(found) | {"sensitivities": [row._asdict() for row in found]})
    output.print_facts({output.text(observe): found.value})
    print()
    output.print_table(["x", "kind", "value", "d ln(observable) / d ln(x)"], found)
