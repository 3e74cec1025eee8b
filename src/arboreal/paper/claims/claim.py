"""A claim is a statement and a function that tests it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

REPRODUCED = "reproduced"
CALIBRATED = "calibrated"
CORRECTED = "corrected"
READING = "reading"
NOT_APPLICABLE = "not applicable"
FAILED = "failed"
# For this project's own results, which are never listed among the paper's claims.
CONFIRMED = "confirmed"

MEANINGS = {
    REPRODUCED: "computed here, and as the paper says.",
    CALIBRATED: "it agrees because a reconstruction was picked to agree, which is no evidence.",
    CORRECTED: "the text has a slip, and the computation shows what holds instead.",
    READING: "we read the text as having a slip, which no computation can confirm.",
    NOT_APPLICABLE: "this config does not test it.",
    FAILED: "the computation disagrees, and the run fails.",
}
URGENCY = (FAILED, CORRECTED, READING, CALIBRATED, NOT_APPLICABLE, REPRODUCED)


class Finding(NamedTuple):
    """What was computed, and whether the statement holds: None if this config does not test it."""

    computed: str
    holds: bool | None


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
        """A decorator, which lists a function as the test of a statement."""

        def register(test: Test) -> Test:
            self.append(Claim(id, where, paper, status, test))
            return test

        return register

    def add_reading(self, id: str, where: str, paper: str, reading: str) -> None:
        """List a remark on the text, which has no test."""
        self.append(Claim(id, where, paper, READING, lambda evidence: Finding(reading, True)))


def evaluate(claims: Sequence[Claim], evidence: Any) -> list[dict[str, str]]:
    """A row for each claim."""
    rows = []
    for claim in claims:
        try:
            finding = claim.test(evidence)
        except Exception as error:  # one broken check must not hide the other rows
            finding = Finding(f"the check raised {error!r}", False)
        rows.append(row_for(claim.id, claim.where, claim.paper, finding, claim.status_if_true))
    return rows


def row_for(
    id: str, where: str, paper: str, finding: Finding, status_if_true: str = REPRODUCED
) -> dict[str, str]:
    if finding.holds is None:
        status = NOT_APPLICABLE
    elif finding.holds:
        status = status_if_true
    else:
        status = FAILED
    return {
        "id": id,
        "where": where,
        "paper": paper,
        "computed": finding.computed,
        "status": status,
    }


def by_urgency(rows: list[dict[str, str]]) -> list[dict[str, str]]:
    return sorted(rows, key=lambda row: URGENCY.index(row["status"]))


def within(subject: str, errors: Sequence[float], tolerance: float) -> Finding:
    """Rounding noise is left out of a passing row, so that it reads the same on any processor."""
    if not errors:
        return Finding(f"{subject}: there was nothing to compare", False)
    too_large = [abs(error) for error in errors if not abs(error) <= tolerance]
    if too_large:
        return Finding(f"{subject}: off by {max(too_large):.2e}, above {tolerance:.0e}", False)
    return Finding(f"{subject}: within {tolerance:.0e}", True)


def exactly(subject: str, outcomes: Sequence[bool]) -> Finding:
    """It holds if there are cases, and every one of them does."""
    held = len([outcome for outcome in outcomes if outcome])
    return Finding(f"{subject}: {held:,} of {len(outcomes):,} cases", held == len(outcomes) > 0)
