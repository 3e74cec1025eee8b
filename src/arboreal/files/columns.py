"""Recognises the columns of an edge table by their usual names."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from arboreal.errors import ArborealError
from arboreal.files.edges import RawEdge

_FORWARD = "forward fwd kf kfwd kforward k+ kplus kon forwardrate rateforward ratef"
_BACKWARD = (
    "backward reverse back bwd rev kb kr krev kback kbackward kreverse k- kminus koff "
    "backwardrate ratebackward reverserate ratereverse backrate rateb rater"
)
_SYNONYMS = {
    "source": "source from src start origin tail fromstate sourcestate statefrom fromnode "
    "sourcenode fromvertex sourcevertex initial initialstate reactant",
    "target": "target to dst dest destination end head tostate targetstate stateto tonode "
    "targetnode tovertex targetvertex final finalstate product",
    "rate": f"rate k rates rateconstant transitionrate {_FORWARD}",
    "backward": _BACKWARD,
    "weight": "weight value label",
}
_ROLES = {word: role for role, words in _SYNONYMS.items() for word in words.split()}
_UNIT = re.compile(r"\s*(\(.*\)|\[.*\]|/.*|\bper\b.*|_per_.*)$")


class Columns(NamedTuple):
    source: int
    target: int
    rate: int
    backward: int | None

    def edges(self, place: str, row: Sequence[Any]) -> list[RawEdge]:
        source, target, rate, backward = (
            row[k] if k is not None and k < len(row) else None for k in self
        )
        edges = [RawEdge(place, source, target, rate)]
        if self.backward is not None:
            edges.append(RawEdge(f"{place} (backward)", target, source, backward))
        return edges


def role_of(heading: Any) -> str | None:
    text = unicodedata.normalize("NFKC", str(heading)).lower().replace("−", "-")
    return _ROLES.get(re.sub(r"[\s_.:#*]|-(?=.)", "", _UNIT.sub("", text)))


def find_columns(headings: Sequence[Any], where: str) -> Columns | None:
    """None unless the headings name a source, a target and a rate."""
    roles = [role_of(heading) for heading in headings]
    if "rate" not in roles:
        roles = ["rate" if role == "weight" else role for role in roles]
    if not {"source", "target", "rate"} <= set(roles):
        return None
    for role in Columns._fields:
        if len(twins := [str(h) for h, r in zip(headings, roles, strict=True) if r == role]) > 1:
            raise ArborealError(
                f"{where}: {' and '.join(twins)} could each be the {role}; keep one"
            )
    for heading, known in zip(headings, roles, strict=True):
        # Ignoring a column of backward rates would silently make every edge one-way.
        if known is None and "backward" not in roles and _looks_backward(str(heading).lower()):
            raise ArborealError(
                f"{where}: is {heading!r} the backward rate? If so call it backward; if not, "
                "rename or remove it"
            )
    if "backward" not in roles and re.search(
        "forward|fwd", str(headings[roles.index("rate")]), re.I
    ):
        raise ArborealError(
            f"{where}: there is a forward rate but no backward one; add a column called backward, "
            "or call this one rate if the edges are one-way"
        )
    backward = roles.index("backward") if "backward" in roles else None
    return Columns(roles.index("source"), roles.index("target"), roles.index("rate"), backward)


def _looks_backward(heading: str) -> bool:
    return bool(re.search(r"backw|revers|(?<![a-z])(back|rev|bwd|off)(?![a-z])|^k_?[-−]", heading))
