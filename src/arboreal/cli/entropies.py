"""arboreal paths, and arboreal index"""

from itertools import compress
from pathlib import Path
from typing import Any

import click

import arboreal
from arboreal.cli import options, output

_METHODS = {
    "exact": "exact, with nothing enumerated (the index is at most 1)",
    "enumerated": "enumerated: an exact sum over the minimal paths",
    "sampled": "sampled from {samples:,} trees; rare entropies and the true bounds may be missed",
}


@click.command(short_help="A vertex's path entropies and their probabilities.")
@options.graph_file
@click.option("--vertex", type=options.VERTEX, required=True, help="Where the paths start.")
@options.root
@options.tolerance
@click.option(
    "--samples", type=int, default=10_000, show_default=True, help="If trees are sampled."
)
@options.seed
@options.outputs
def paths(
    graph: Any, vertex: str, root: str | None, json: bool, plot: Path | None, **choices: Any
) -> None:
    """The minimal-path entropies of a vertex, with their probabilities (Eq. 8)."""
    root = graph.vertices[graph.number(root)]
    found = arboreal.path_entropies(graph, vertex, root, **choices)
    output.plot(plot, lambda pictures: pictures.picture(found))
    if json:
        rows = {"entropies": [row._asdict() for row in found.entropies]}
        return output.print_json({"vertex": vertex, "root": root} | output.public(found) | rows)
    shown = 3 if found.samples else 2
    output.print_table(
        ["entropy", "probability", "standard error"][:shown],
        [row[:shown] for row in found.entropies],
    )
    print()
    output.print_facts(
        {
            "method": _METHODS[found.method].format(samples=found.samples),
            output.text(f"ln(u[{root}] / u[{vertex}])"): found.log_ratio,
            "bounds": " to ".join(map(output.text, found.bounds)),
        }
    )


@click.command(short_help="The entropy production index and the energetic edges.")
@options.graph_file
@options.tolerance
@click.option("--time-limit", type=float, default=20, show_default=True, help="Seconds to search.")
@options.outputs
def index(graph: Any, json: bool, plot: Path | None, **choices: Any) -> None:
    """The entropy production index, and a smallest set of energetic edges."""
    from arboreal.graph.formatting import format_cycle

    found = arboreal.entropy_production_index(graph, **choices)
    output.plot(plot, lambda pictures: pictures.picture(found))
    if explained := sum(found.explained_by_rounding):
        rounded = compress(found.cycles, found.explained_by_rounding)
        output.note(
            f"rounding the rates to {found.digits} digits could alone explain {explained} of these "
            f"{found.upper_bound} affinities, up to {max(c.affinity for c in rounded):.2g}; a "
            "--tolerance above that counts them as balanced"
        )
    if json:
        cycles = [cycle._asdict() | vars(cycle) for cycle in found.cycles]
        return output.print_json(
            output.public(found) | {"exact": found.index is not None, "cycles": cycles}
        )
    bounds = f"between {found.lower_bound} and {found.upper_bound} (proven bounds)"
    output.print_facts(
        {
            "index": bounds if found.index is None else found.index,
            "Betti number": found.betti,
            "tolerance on a cycle's affinity": found.tolerance,
        }
    )
    if found.energetic_edges:
        print()
        output.print_table(
            ["energetic edge", "affinity", "cycle"],
            [
                [
                    " → ".join(cycle.vertices[:2]),
                    cycle.affinity,
                    format_cycle(cycle.vertices, cycle.names, graph.routes is not None),
                ]
                for cycle in found.cycles[: found.upper_bound]
            ],
        )
    print(f"\nBalanced cycles in this basis: {found.betti - found.upper_bound}")
