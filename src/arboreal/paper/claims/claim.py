"""A claim is a statement of the paper and a function that tests it."""

from collections.abc import Callable
from typing import Any, NamedTuple

REPRODUCED, CALIBRATED, CORRECTED = "reproduced", "calibrated", "corrected"
MEANINGS = {
    REPRODUCED: "computed here, and as the paper says.",
    CALIBRATED: "it agrees because a reconstruction was picked to agree, which is no evidence.",
    CORRECTED: "the text has a slip, and the computation shows what holds instead.",
    "not applicable": "this config does not test it.",
    "failed": "the computation disagrees, and the run fails.",
}
URGENCY = ("failed", CORRECTED, CALIBRATED, "not applicable", REPRODUCED)

# What was computed, and whether the statement holds (None if this config does not test it).
Finding = tuple[str, bool | None]
Test = Callable[[Any], Finding]


class Claim(NamedTuple):
    id: str
    where: str
    paper: str
    status_if_true: str
    test: Test


class Claims(list[Claim]):
    def add(
        self, id: str, where: str, paper: str, status: str = REPRODUCED
    ) -> Callable[[Test], Test]:
        def register(test: Test) -> Test:
            self.append(Claim(id, where, paper, status, test))
            return test

        return register


def evaluate(claims: Claims, evidence: Any) -> list[dict[str, str]]:
    rows = []
    for claim in claims:
        try:
            computed, holds = claim.test(evidence)
        except Exception as error:  # one broken check must not hide the other rows
            computed, holds = f"the check raised {error!r}", False
        status = "not applicable" if holds is None else claim.status_if_true if holds else "failed"
        row = {"id": claim.id, "where": claim.where, "paper": claim.paper}
        rows.append(row | {"computed": computed, "status": status})
    return rows


def by_urgency(rows: list[dict[str, str]]) -> list[dict[str, str]]:
    return sorted(rows, key=lambda row: URGENCY.index(row["status"]))


def within(subject: str, errors: list[float], tolerance: float) -> Finding:
    """Rounding noise is left out of a passing row, so that it reads the same on any processor."""
    if errors and all(abs(error) <= tolerance for error in errors):
        return f"{subject}: within {tolerance:.0e}", True
    return f"{subject}: off by {max(map(abs, errors)):.2e}, above {tolerance:.0e}", False


def exactly(subject: str, outcomes: list[bool]) -> Finding:
    held = sum(map(bool, outcomes))
    return f"{subject}: {held:,} of {len(outcomes):,} cases", held == len(outcomes) > 0
