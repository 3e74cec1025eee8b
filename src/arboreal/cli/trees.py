"""arboreal trees"""

import json as jsonlib
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

import arboreal
from arboreal.cli import options, output

MOST_RANKED = 100_000


@click.command()
@options.graph_file
@options.root
@click.option("--list", "listing", is_flag=True, help="Stream every tree.")
@click.option("--top", type=click.IntRange(1, MOST_RANKED), help="The N most probable trees.")
@click.option("--sample", type=click.IntRange(1), help="Draw N trees from the distribution.")
@options.seed
@options.outputs
def trees(
    graph: Any,
    root: str | None,
    listing: bool,
    top: int | None,
    sample: int | None,
    seed: int,
    json: bool,
    plot: Path | None,
) -> None:
    """Count, list, rank or sample the rooted spanning trees."""
    from arboreal.trees.distribution import sampled_batches
    from arboreal.trees.enumeration import MOST_LISTED, require_listable

    if listing + bool(top) + bool(sample) > 1:
        raise click.UsageError("choose one of --list, --top and --sample")
    root = graph.vertices[graph.number(root)]
    batches = sampled_batches(graph, sample, root, seed=seed) if sample else ()
    count: int | None
    if listing:
        graph.require_simple("a list of trees")
        count = require_listable(graph, root, MOST_LISTED, "use --top N or --sample N instead")
    else:
        count = _unless_refused(arboreal.count_trees, graph, root, required=not (top or sample))
    chances = None
    if count != 0 or plot:
        chances = _unless_refused(arboreal.edge_probabilities, graph, root, required=bool(plot))
    output.plot(plot, lambda pictures: pictures.tree_edges(graph, root, chances))
    rows = [[*edge, chance] for edge, chance in (chances or {}).items()]
    columns = ["source", "target", "probability"]
    edges = [dict(zip(columns, row, strict=True)) for row in rows] if chances is not None else None
    fields = {"root": root, "count": count, "edge_probabilities": edges}

    if listing:
        _stream(graph, arboreal.tree_batches(graph, root), fields if json else None, count or 0)
    elif sample:
        _stream(graph, batches, fields | {"seed": seed} if json else None)
    elif top:
        _print_ranked(arboreal.most_probable_trees(graph, top, root), fields, json)
    elif json:
        output.print_json(fields)
    else:
        output.print_facts({f"trees rooted at {output.text(root)}": count})
        if rows:
            print()
            output.print_table(["source", "target", "probability of being in the tree"], rows)


def _unless_refused(function: Any, graph: Any, root: Any, required: bool) -> Any:
    try:
        return function(graph, root)
    except arboreal.ArborealError as error:
        if required:
            raise
        output.note(error)
        return None


def _arrow(source: Any, target: Any) -> str:
    return f"{output.text(source)} → {output.text(target)}"


def _print_ranked(ranked: list, fields: dict[str, Any], json: bool) -> None:
    if json:
        keys = ("trees", "probabilities", "log_probabilities")
        return output.print_json(fields | dict(zip(keys, zip(*ranked, strict=True), strict=True)))
    print(f"The {len(ranked)} most probable of {fields['count'] or 'the'} trees:")
    output.print_table(
        ["probability", "edges"],
        [
            [output.from_log(*chance), ", ".join(_arrow(*e) for e in edges)]
            for edges, *chance in ranked
        ],
    )


def _stream(graph: Any, batches: Iterable, fields: dict | None, count: int = 0) -> None:
    """One tree a line, in constant memory; as the list `trees` of a JSON object if given fields."""
    from arboreal.progress import tracked

    spelled: list[dict[int, str]] = [{} for _ in graph.vertices]
    for (i, j), edge in zip(graph.pairs, graph.edges, strict=True):
        spelled[i][j] = jsonlib.dumps(edge) if fields else _arrow(*edge)
    ticks = iter(tracked(range(0, count * len(graph), 2**17), "listing"))
    opening = jsonlib.dumps(fields)[:-1] + ', "trees": [\n' if fields else ""
    for batch in batches:
        lines = (
            ", ".join([spelled[i][j] for i, j in enumerate(t) if j >= 0]) for t in batch.tolist()
        )
        sys.stdout.write(
            opening + ("[" + "],\n[".join(lines) + "]" if fields else "\n".join(lines) + "\n")
        )
        opening = ",\n" if fields else ""
        next(ticks, None)
    if fields:
        print(opening.removeprefix(",") + "]}")
