"""The structure that lets one energetic edge use all K discriminations. See docs/atlas.md."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from arboreal.discrimination.wing import Wing
from arboreal.errors import TooLargeError

MOST_STEPS = 20_000


class Comb(NamedTuple):
    """A spine that ends at the exit, and K disjoint teeth from proximal vertices to the spine.

    The spine avoids the reference, and starts by crossing the energetic edge in either
    direction (or starts at its other end, if it touches the reference). The first tooth ends
    at the spine's first vertex. A tooth may be a single vertex.
    """

    spine: tuple[str, ...]
    teeth: tuple[tuple[str, ...], ...]


def find_comb(wing: Wing) -> Comb | None:
    """A comb in the wing, or None.

    With a comb, ε can come as near as one likes to ε_eq^K: that is proved. Without one and
    with K ≥ 3, ε stays above ε_eq^(K-1): that is proved for each wing tried, and conjectured
    in general.

    >>> from arboreal import Wing
    >>> find_comb(Wing(1, 3, (2, 3), [(1, 2), (1, 3), (2, 3)]))
    Comb(spine=('2', '3'), teeth=(('2',), ('3',)))
    """
    if len(wing.proximal) < 2:
        return None
    body = nx.Graph(wing.edges)
    body.remove_node(wing.reference)
    for spine in _spines(body, wing):
        if len(spine) >= len(wing.proximal) and (teeth := _teeth(body, spine, wing.proximal)):
            return Comb(spine, teeth)
    return None


def _spines(body: nx.Graph, wing: Wing) -> Iterator[tuple[str, ...]]:
    ends = tuple(v for v in wing.energetic if v != wing.reference)
    queue = [start for start in dict.fromkeys([ends, ends[::-1]]) if wing.exit not in start[:-1]]
    for steps, path in enumerate(queue):
        if steps > MOST_STEPS:
            raise TooLargeError("this wing has too many paths to search for a comb; use optimise")
        if path[-1] == wing.exit:
            yield path
        else:
            queue += [(*path, v) for v in body[path[-1]] if v not in path]


def _teeth(
    body: nx.Graph, spine: tuple[str, ...], proximal: tuple[str, ...]
) -> tuple[tuple[str, ...], ...] | None:
    """Disjoint paths as a flow. Its first tooth costs less, so it is used if it can be."""
    network = nx.DiGraph()
    network.add_edges_from(("source", (p, "in")) for p in proximal)
    for v in body:
        if v in spine:
            network.add_edge((v, "in"), "sink", capacity=1, weight=int(v != spine[0]))
        else:
            network.add_edge((v, "in"), (v, "out"), capacity=1)
            network.add_edges_from((((v, "out"), (w, "in")) for w in body[v]), capacity=1)
    nx.set_edge_attributes(network, dict.fromkeys(network.edges("source"), 1), "capacity")
    flow = nx.max_flow_min_cost(network, "source", "sink")
    if not (all(flow["source"].values()) and flow[spine[0], "in"]["sink"]):
        return None
    teeth = [[p] for p in proximal]
    for tooth in teeth:
        while tooth[-1] not in spine:
            tooth.append(next(w for (w, _), used in flow[tooth[-1], "out"].items() if used))
    return tuple(sorted(map(tuple, teeth), key=lambda tooth: spine.index(tooth[-1])))


def comb_scales(wing: Wing, comb: Comb) -> list[int]:
    """Powers of a large number for each conductance and for m, which take the exponent to K."""
    size = len(wing.proximal)
    feet = {tooth[-1] for tooth in comb.teeth}
    power = {frozenset((wing.reference, tooth[0])): 0 for tooth in comb.teeth}
    power |= {frozenset(link): size for tooth in comb.teeth for link in pairwise(tooth)}
    start = comb.spine
    if wing.reference in wing.energetic:
        start, passed = (wing.reference, *comb.spine), True
        links = list(pairwise(comb.spine))
    else:
        power[frozenset((wing.reference, comb.teeth[0][0]))] = size
        power[frozenset(wing.energetic)], passed = -1, comb.spine[1] in feet
        links = list(pairwise(comb.spine[1:]))
    for link in links:
        # One weak link parts each tooth from the next.
        power[frozenset(link)] = -1 if passed and link[1] in feet else size
        passed |= link[1] in feet
    drive = size
    if start[:2] != wing.energetic:
        power[frozenset(wing.energetic)] += size
        drive = -size
    return [*(power.get(frozenset(edge), -size) for edge in wing.edges), drive]
