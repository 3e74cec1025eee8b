"""Lays the workflow's rules out in rows, for the report's diagram."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

import networkx as nx

# In pixels.
COLUMN_WIDTH = 176
ROW_HEIGHT = 90


class Stop(NamedTuple):
    """A place in a row: a rule's box, or a point that the lines from that rule pass through."""

    row: int
    rule: str


def lay_out(links: Sequence[Sequence[str]]) -> dict[str, Any]:
    """Boxes and lines in pixels. Links that others imply are left out."""
    graph = nx.transitive_reduction(nx.DiGraph([tuple(link) for link in links]))
    # Each rule sits just above the first that needs it.
    rows = list(nx.topological_generations(graph.reverse()))[::-1]
    row_of = {rule: number for number, rules in enumerate(rows) for rule in rules}

    # A line stops in each row that it crosses, which keeps it clear of the boxes there.
    routes = nx.DiGraph()
    for producer, consumer in sorted(graph.edges):
        stops = [Stop(row, producer) for row in range(row_of[producer], row_of[consumer])]
        nx.add_path(routes, [*stops, Stop(row_of[consumer], consumer)])

    stops_by_row = [[stop for stop in routes if stop.row == row] for row in range(len(rows))]
    widest = max(len(stops) for stops in stops_by_row)
    centre_of = {}
    for stop, column in _columns(routes, stops_by_row, widest).items():
        centre_of[stop] = ((column + 0.5) * COLUMN_WIDTH, (stop.row + 0.5) * ROW_HEIGHT)

    boxes = [(rule, *centre_of[Stop(row_of[rule], rule)]) for rule in sorted(row_of)]
    lines = []
    for start, end in sorted(routes.edges):
        ends_at_a_box = end.row == row_of[end.rule]
        lines.append((*centre_of[start], *centre_of[end], ends_at_a_box))
    return {"size": (widest * COLUMN_WIDTH, len(rows) * ROW_HEIGHT), "boxes": boxes, "lines": lines}


def _columns(routes: nx.DiGraph, stops_by_row: list[list[Stop]], widest: int) -> dict[Stop, float]:
    """From the bottom up, each row is centred, and ordered by where its stops lead."""
    column_of: dict[Stop, float] = {}
    for stops in reversed(stops_by_row):
        ranked = []
        for stop in stops:
            columns_below = [column_of[below] for below in routes.successors(stop)]
            ranked.append((fmean(columns_below or [0]), stop))
        margin = (widest - len(stops)) / 2
        for position, (_, stop) in enumerate(sorted(ranked)):
            column_of[stop] = margin + position
    return column_of
