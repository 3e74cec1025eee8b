"""The explicit transition files (.tra) of PRISM, Storm and MRMC."""

import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from arboreal.files.account import Account
from arboreal.files.edges import EdgeList
from arboreal.files.options import Model, ReadOptions
from arboreal.files.routes import WrittenEdge
from arboreal.files.states import require_plausible_size
from arboreal.files.steps import Hint
from arboreal.files.text import read_text

NO_ACTION = "unnamed"
_COUNT = "[0-9]{1,15}"
_TRANSITION = re.compile(rf"({_COUNT}) ({_COUNT}) (\S+)(?: (\S+))?")
_COUNTS = re.compile(rf"({_COUNT}|states|transitions) {_COUNT}", re.IGNORECASE)
# PRISM starts a file with a comment such as "# Transitions (CTMC)".
_KIND_IN_COMMENT = re.compile(r"\((ctmc|dtmc|i?mdp|pomdp|ctmdp|idtmc|smg|lts|ma)\)", re.IGNORECASE)
_HINTS = {"ctmc": Hint.ONLY_RATES, "dtmc": Hint.DTMC, "": Hint.EXPORTED_ROWS}
_ONLY_CHAINS = (
    "only a CTMC or DTMC is read, with no choices; its first line gives the numbers of states and "
    "of transitions, or is ctmc or dtmc"
)


@dataclass
class _Header:
    kind: str = ""
    # Of states and of transitions, if the file gives them.
    counts: list[int] = field(default_factory=list)


def read_transitions(path: Path, options: ReadOptions, account: Account) -> Model:
    edges = EdgeList(account, options)
    header = _Header()
    written: list[WrittenEdge] = []
    for number, raw in enumerate(read_text(path, options.encoding).split("\n"), start=1):
        place = f"line {number}"
        line = " ".join(raw.split())
        transition = _TRANSITION.fullmatch(line)
        if transition and (header.kind or header.counts):
            source, target, rate, action = transition.groups()
            written.append(WrittenEdge(place, int(source), int(target), rate, action))
        elif not written:
            _read_header_line(account, header, place, line)
        elif line and not _is_comment(line):
            raise account.refusal("a line is source, target, rate and perhaps an action", place)
    counts = Counter((edge.source, edge.target) for edge in written)
    for place, source, target, rate, action in written:
        # Parallel transitions need names, and PRISM lets one of them have no action.
        is_parallel = max(counts[source, target], counts[target, source]) > 1
        name = NO_ACTION if is_parallel and not action else action
        edges.add(place, str(source), str(target), rate, name)
    ends = [end for edge in written for end in (edge.source, edge.target)]
    edges.hint = _HINTS[header.kind]
    edges.vertices = _state_names(account, header, ends)
    return edges.build()


def _read_header_line(account: Account, header: _Header, place: str, line: str) -> None:
    if _is_comment(line):
        stated = _KIND_IN_COMMENT.search(line)
        if stated and not header.kind:
            header.kind = stated[1].lower()
    elif line.isalpha():
        header.kind = line.lower()
    elif _COUNTS.fullmatch(line) and len(header.counts) < 2:
        header.counts += [int(word) for word in line.split() if word.isdigit()]
    elif line:
        raise account.refusal(_ONLY_CHAINS, place)
    if header.kind not in _HINTS:
        raise account.refusal(_ONLY_CHAINS, place)


def _is_comment(line: str) -> bool:
    return line.startswith(("#", "//"))


def _state_names(account: Account, header: _Header, ends: list[int]) -> list[str]:
    """PRISM and Storm number the states from 0, and MRMC from 1."""
    found = len(ends) // 2
    highest = max(ends, default=0)
    if len(header.counts) == 2:
        states, expected = header.counts
        first = 1 if highest == states and 0 not in ends else 0
    else:
        first = 0 if 0 in ends else 1
        states = highest + 1 - first
        expected = found
    if expected != found or highest - first >= states:
        raise account.refusal(
            f"its header has {states:,} states and {expected:,} transitions, but there are "
            f"{found:,}, up to state {highest}; check that it is whole"
        )
    require_plausible_size(account, states, found)
    return [str(first + k) for k in range(states)]
