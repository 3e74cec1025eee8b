"""Lays the workflow's rules out in rows, for the report's diagram."""

from collections.abc import Sequence
from typing import Any

import networkx as nx

COLUMN, ROW = 176, 90


def lay_out(links: Sequence[Sequence[str]]) -> dict[str, Any]:
    """Boxes and lines in pixels. Links that others imply are left out."""
    graph = nx.transitive_reduction(nx.DiGraph(list(map(tuple, links))))
    # Each rule sits just above the first that needs it, and each chain keeps to one column.
    rows = list(nx.topological_generations(graph.reverse()))[::-1]
    level = {rule: k for k, row in enumerate(rows) for rule in row}
    routed = nx.DiGraph()
    for a, b in sorted(graph.edges):
        stops = [(k, a) for k in range(level[a], level[b])] + [(level[b], b)]
        nx.add_path(routed, stops)
    column: dict[tuple[int, str], float] = {}
    widest = max(sum(k == n for k, _ in routed) for n in range(len(rows)))
    for n in reversed(range(len(rows))):
        row = [stop for stop in routed if stop[0] == n]
        pull = {stop: [column[below] for below in routed[stop]] or [0] for stop in row}
        for k, stop in enumerate(sorted(pull, key=lambda s: (sum(pull[s]) / len(pull[s]), s))):
            column[stop] = k + (widest - len(pull)) / 2
    at = {stop: ((x + 0.5) * COLUMN, (stop[0] + 0.5) * ROW) for stop, x in column.items()}
    return {
        "size": (widest * COLUMN, len(rows) * ROW),
        "boxes": [(rule, *at[level[rule], rule]) for rule in sorted(level)],
        "lines": [(*at[a], *at[b], level[b[1]] == b[0]) for a, b in sorted(routed.edges)],
    }
