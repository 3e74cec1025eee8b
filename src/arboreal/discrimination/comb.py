"""The structure that lets one energetic edge combine discriminations. See docs/atlas.md."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from arboreal.discrimination.wing import Wing
from arboreal.errors import TooLargeError

MOST_STEPS = 20_000


class Comb(NamedTuple):
    """A spine that ends at the exit, and disjoint teeth from proximal vertices to the spine.

    The spine avoids the reference, and starts by crossing the energetic edge in either
    direction (or starts at its other end, if it touches the reference). The first tooth ends
    at the spine's first vertex. A tooth may be a single vertex.
    """

    spine: tuple[str, ...]
    teeth: tuple[tuple[str, ...], ...]


def find_comb(wing: Wing) -> Comb | None:
    """A comb with a tooth from each of the K ≥ 2 proximal vertices, or None."""
    comb, complete = largest_comb(wing, max(2, len(wing.proximal)))
    if not complete:
        raise TooLargeError("this wing has too many paths to search for a comb; use optimise")
    return comb


def largest_comb(wing: Wing, fewest: int = 1) -> tuple[Comb | None, bool]:
    """The comb with the most teeth, if it has the `fewest`; and whether the search was complete."""
    body, best = _body(wing), None
    # No comb can have more teeth than there are proximal vertices within reach of the exit.
    most = len(nx.node_connected_component(body, wing.exit).intersection(wing.proximal))
    for steps, spine in enumerate(_spines(body, wing)):
        if fewest > most:
            break
        if steps > MOST_STEPS:
            return best, False
        if spine[-1] == wing.exit and len(spine) >= fewest:
            teeth = _teeth(body, spine, wing.proximal)
            if len(teeth) >= fewest:
                best, fewest = Comb(spine, teeth), len(teeth) + 1
    return best, True


def bypass_of(wing: Wing, comb: Comb) -> tuple[str, ...] | None:
    """If the energetic edge is at the reference, another way there from the spine's start."""
    if wing.reference not in wing.energetic:
        return None
    paths = nx.single_source_shortest_path(
        _body(wing).subgraph({*wing.vertices} - {*comb.spine[1:]}), comb.spine[0]
    )
    others = [path for end, path in paths.items() if end in wing.proximal and len(path) > 1]
    return (*min(others, key=lambda path: (len(path), path)), wing.reference) if others else None


def _body(wing: Wing) -> nx.Graph:
    body = nx.Graph(wing.edges)
    body.remove_node(wing.reference)
    return body


def _spines(body: nx.Graph, wing: Wing) -> Iterator[tuple[str, ...]]:
    """Every spine, and every beginning of one, shortest first."""
    ends = tuple(v for v in wing.energetic if v != wing.reference)
    queue = [start for start in dict.fromkeys([ends, ends[::-1]]) if wing.exit not in start[:-1]]
    for path in queue:
        yield path
        if path[-1] != wing.exit:
            queue += [(*path, v) for v in body[path[-1]] if v not in path]


def _teeth(
    body: nx.Graph, spine: tuple[str, ...], proximal: tuple[str, ...]
) -> tuple[tuple[str, ...], ...]:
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
    if not flow[spine[0], "in"]["sink"]:
        return ()
    teeth = [[p] for p in proximal if flow["source"][p, "in"]]
    for tooth in teeth:
        while tooth[-1] not in spine:
            tooth.append(next(w for (w, _), used in flow[tooth[-1], "out"].items() if used))
        # A tooth that passes another proximal vertex can start there.
        del tooth[: max(k for k, v in enumerate(tooth) if v in proximal)]
    return tuple(sorted(map(tuple, teeth), key=lambda tooth: spine.index(tooth[-1])))


def comb_scales(wing: Wing, comb: Comb) -> list[int]:
    """Powers of a large number for each conductance and for m, which make each tooth count."""
    size = len(comb.teeth)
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


def bypass_scales(wing: Wing, comb: Comb, bypass: tuple[str, ...]) -> list[int]:
    """Likewise for exponent 2: the spine fills through a bottleneck, and is pumped out."""
    power = {frozenset(link): 2 for path in (comb.spine, bypass) for link in pairwise(path)}
    power[frozenset(bypass[:2])] = 0
    inward = wing.energetic[1] == wing.reference
    power[frozenset(wing.energetic)] = -1 if inward else 1
    return [*(power.get(frozenset(edge), -3) for edge in wing.edges), 2 if inward else -2]
