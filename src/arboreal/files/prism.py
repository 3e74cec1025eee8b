"""The explicit transition files (.tra) of PRISM, Storm and MRMC."""

import re
from collections import defaultdict
from pathlib import Path

from arboreal.errors import ArborealError, note
from arboreal.files.edges import MOST_STATES, EdgeList, Model, RawEdge, ReadOptions
from arboreal.files.text import read_text


def read_transitions(path: Path, options: ReadOptions) -> Model:
    edges, counts, kind = EdgeList(str(path)), list[int](), ""
    for number, line in enumerate(read_text(path, options.encoding).split("\n"), 1):
        cells = line.split()
        if not cells or line.lstrip().startswith(("#", "//")):
            kind = kind or "".join(re.findall(r"\((\w+)\)", line)[:1]).lower()
        elif (
            len(cells) in (3, 4) and cells[0].isdigit() and cells[1].isdigit() and (counts or kind)
        ):
            edges.edges.append(RawEdge(f"line {number}", *cells))
        elif edges.edges:
            raise ArborealError(
                f"{path}, line {number}: a line is source, target, rate and perhaps an action"
            )
        elif len(cells) == 1 and cells[0].isalpha():
            kind = cells[0].lower()
        elif re.fullmatch("([0-9]+|STATES|TRANSITIONS) [0-9]+", " ".join(cells)):
            counts += [int(cell) for cell in cells if cell.isdigit()]
        else:
            kind = "unknown"
        if kind not in ("", "ctmc", "dtmc"):
            raise ArborealError(
                f"{path}, line {number}: only a CTMC or DTMC is read, with no choices; its first "
                "line gives the numbers of states and of transitions, or is ctmc or dtmc"
            )
    seen = {int(state) for edge in edges.edges for state in edge[1:3]}
    states, expected = counts if len(counts) == 2 else (max(seen, default=-1) + 1, len(edges.edges))
    first = int(0 not in seen and states in seen)
    if expected != len(edges.edges) or not max(seen, default=0) - first < states <= MOST_STATES:
        raise ArborealError(
            f"{path}: its header has {states:,} states and {expected:,} transitions, but there are "
            f"{len(edges.edges):,}, up to state {max(seen, default=0)}; check that it is whole"
        )
    if kind == "dtmc" or (not kind and _adds_to_one(edges.edges)):
        note(
            f"{path}: these look like jump probabilities. They are read as rates per step, which "
            "gives the right probabilities and mean times, but not variances"
        )
    return edges.build(options, map(str, range(first, first + states)))


def _adds_to_one(edges: list[RawEdge]) -> bool:
    totals: dict[str, float] = defaultdict(float)
    try:
        for edge in edges:
            totals[edge.source] += float(edge.rate)
    except ValueError:
        return False
    return all(abs(total - 1) < 1e-6 for total in totals.values())
