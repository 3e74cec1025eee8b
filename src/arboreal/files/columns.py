"""Recognises the columns of an edge table by their usual names."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from arboreal.errors import ArborealError

_FORWARD = "forward fwd kf kfwd kforward k+ kplus kon forwardrate rateforward ratef"
_BACKWARD = (
    "backward reverse back bwd rev kb kr krev kback kbackward kreverse k- kminus koff "
    "backwardrate ratebackward reverserate ratereverse backrate rateb rater"
)
_SYNONYMS = {
    "source": "source from src start origin tail fromstate sourcestate statefrom fromnode "
    "sourcenode fromvertex sourcevertex initial initialstate reactant state1 node1 vertex1",
    "target": "target to dst dest destination end head tostate targetstate stateto tonode "
    "targetnode tovertex targetvertex final finalstate product state2 node2 vertex2",
    "rate": f"rate k rates rateconstant transitionrate {_FORWARD}",
    "backward": _BACKWARD,
    "weight": "weight value",
    "label": "label",
    "name": "name step route reaction transition",
    "key": "key",
}
_ROLES = {word: role for role, words in _SYNONYMS.items() for word in words.split()}
_UNIT = re.compile(r"\s*(\(.*\)|\[.*\]|/.*|\bper\b.*|_per_.*)$")


# These cannot be meant as a rate or a direction.
_HARMLESS = re.compile(
    r"(edge)?id|index|key|#|no\.?|unnamed.*|notes?|comments?|remarks?|description|title|doi|url|"
    r"ref(erence)?s?|citation|colou?r|style|timeset",
    re.IGNORECASE,
)
_DIRECTED = dict.fromkeys(("directed", "true", "yes"), True)
_DIRECTED |= dict.fromkeys(("undirected", "false", "no"), False)


@dataclass(frozen=True)
class Columns:
    headings: tuple[Any, ...]
    source: int
    target: int
    rate: int
    backward: int | None = None
    name: int | None = None
    key: int | None = None

    @classmethod
    def in_order(cls, width: int) -> "Columns":
        if width == 4:
            return cls(("source", "target", "forward", "backward"), 0, 1, 2, 3)
        return cls(("source", "target", "rate"), 0, 1, 2)

    @cached_property
    def positions(self) -> set[int | None]:
        return {self.source, self.target, self.rate, self.backward, self.name} - {None}

    @cached_property
    def used(self) -> int:
        """A row with no more cells than this has none to spare."""
        return min(set(range(len(self.positions) + 1)) - self.positions)

    def heading(self, k: int) -> str:
        given = self.headings[k] if k < len(self.headings) else None
        return f"column {k + 1}, which has no heading" if given in ("", None) else str(given)

    def direction(self, k: int, value: Any) -> bool | None:
        """Whether this cell says that the edge is directed, if it says either."""
        heading, word = self.heading(k).lower(), str(value).lower()
        if heading == "directed" or (
            heading in ("type", "direction") and word.endswith("directed")
        ):
            return _DIRECTED.get(word)
        return None


def is_harmless(heading: str) -> bool:
    return bool(_HARMLESS.fullmatch(heading))


@lru_cache(maxsize=1024)
def role_of(heading: Any) -> str | None:
    text = unicodedata.normalize("NFKC", str(heading)).lower().replace("−", "-")
    return _ROLES.get(re.sub(r"[\s_.:#*]|-(?=.)", "", _UNIT.sub("", text)))


def find_columns(headings: tuple[Any, ...], where: str) -> Columns | None:
    """None unless the headings name a source, a target and a rate."""
    try:
        return _find_columns(headings)
    except ArborealError as error:
        raise ArborealError(f"{where}: {error}") from None


@lru_cache(maxsize=256)
def _find_columns(headings: tuple[Any, ...]) -> Columns | None:
    roles = [role_of(heading) for heading in headings]
    for stand_in in ("weight", "label"):
        if "rate" not in roles:
            roles = ["rate" if role == stand_in else role for role in roles]
    if not {"source", "target", "rate"} <= set(roles):
        return None
    for role in ("source", "target", "rate", "backward"):
        if len(twins := [str(h) for h, r in zip(headings, roles, strict=True) if r == role]) > 1:
            raise ArborealError(f"{' and '.join(twins)} could each be the {role}; keep one")
    for heading, known in zip(headings, roles, strict=True):
        # Ignoring a column of backward rates would silently make every edge one-way.
        if known is None and "backward" not in roles and _looks_backward(str(heading).lower()):
            raise ArborealError(
                f"is {heading!r} the backward rate? If so call it backward; if not, "
                "rename or remove it"
            )
    if "backward" not in roles and re.search(
        "forward|fwd", str(headings[roles.index("rate")]), re.I
    ):
        raise ArborealError(
            "there is a forward rate but no backward one; add a column called backward, "
            "or call this one rate if the edges are one-way"
        )
    wanted = ("source", "target", "rate", "backward", "name", "key")
    return Columns(headings, *(roles.index(role) if role in roles else None for role in wanted))  # type: ignore[arg-type]


def _looks_backward(heading: str) -> bool:
    return bool(re.search(r"backw|revers|(?<![a-z])(back|rev|bwd|off)(?![a-z])|^k_?[-−]", heading))
