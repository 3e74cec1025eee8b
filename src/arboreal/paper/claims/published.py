"""The paper's counts against ours, on a wing that a user has entered as the published one."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.special import bdtr, bdtrc

from arboreal.discrimination.screening import screen
from arboreal.discrimination.wing import Wing
from arboreal.paper.atlas.sampling_trees import under_each_tree
from arboreal.paper.claims.claim import FAILED, Finding, row_for
from arboreal.paper.claims.sampled import PAPERS_ALPHA, PAPERS_RANGE
from arboreal.paper.stages.tallies import PAPERS_THRESHOLD, in_bars

# The paper says "about 1e7", which is taken to allow a tenth either way; and "about 1.2e5".
PAPERS_SIZES = np.linspace(0.9e7, 1.1e7, 801)
PAPERS_TAILS = np.arange(115_000, 125_001, 100)
PAPERS_SHARE = 0.012
# The chance of a true count failing, as for four standard errors.
SIGNIFICANCE = 6e-5
FEWEST_SAMPLES = 10_000
# If the counts disagree, other sampling trees are tried, and weeded out on small runs first.
TRIAL_SAMPLES = (30_000, 300_000)
MOST_SAMPLES = 10_000_000
MOST_TREES = 3000
MOST_SUGGESTED = 3

Bars = Sequence[Sequence[Any]]


class Verdict(NamedTuple):
    """Whether the tail and each bar agree.

    `size` is the number of the paper's sets that fits its bars best, and `misfit` ranks verdicts.
    """

    tail: bool
    bars: list[bool]
    size: float
    misfit: float

    @property
    def agrees(self) -> bool:
        return self.tail and all(self.bars)


def compare(samples: int, tail: int, bars: Bars, counts: Sequence[int]) -> Verdict:
    """All the bars share one number of sets, so they test the histogram's shape sharply."""
    # The chances have a row for each number of sets that the paper may have drawn.
    sizes = PAPERS_SIZES[:, None]
    theirs = np.array([count for _, _, count, *_ in bars], int)
    chances = _chance(theirs, sizes, np.array(counts, int), samples)
    failures = np.count_nonzero(chances < SIGNIFICANCE, axis=1)
    # The floor keeps one hopeless bar from outweighing all the others.
    misfits = -np.log(np.maximum(chances, SIGNIFICANCE**2)).sum(axis=1)
    best = np.lexsort((misfits, failures))[0]
    # The tail is given to only two digits, so every tenth size is enough for it.
    chance_of_tail = _chance(PAPERS_TAILS, sizes[::10], tail, samples).max()
    return Verdict(
        tail=bool(chance_of_tail >= SIGNIFICANCE),
        bars=(chances[best] >= SIGNIFICANCE).tolist(),
        size=PAPERS_SIZES[best],
        misfit=misfits[best] + abs(tail / samples / PAPERS_SHARE - 1),
    )


def _chance(theirs: Any, size: Any, ours: Any, samples: int) -> np.ndarray:
    """The exact two-sided test that two counts share a rate: given their sum, one is binomial."""
    total = theirs + ours
    share = samples / (size + samples)
    at_most = bdtr(ours, total, share)
    at_least = np.where(ours > 0, bdtrc(np.maximum(ours - 1, 0), total, share), 1)
    return np.minimum(1, 2 * np.minimum(at_most, at_least))


def claims(wing: Wing, summary: Mapping[str, Any]) -> list[dict[str, str]]:
    """A row for the tail and for each bar. The first that fails says which trees would agree."""
    samples = summary["samples"]
    bars = summary["published_counts"]
    tail = summary["above_1.4"]
    verdict = compare(samples, tail, bars, [ours for _, _, _, ours in bars])
    comparable = (
        summary["alpha"] == PAPERS_ALPHA
        and summary["exponent_range"] == PAPERS_RANGE
        and samples >= FEWEST_SAMPLES
    )

    def finding(computed: str, holds: bool) -> Finding:
        return Finding(computed, holds if comparable else None)

    stated = "About 1.2e5 of 1e7 sets have an exponent above 1.4"
    found = finding(f"{tail:,} of {samples:,}, on the published wing", verdict.tail)
    rows = [row_for("fig3-tail", "Methods", stated, found)]
    for (lower, upper, theirs, ours), holds in zip(bars, verdict.bars, strict=True):
        stated = f"{theirs:,} sets have an exponent from {lower:g} to {upper:g}"
        scaled = f"{ours * verdict.size / samples:,.0f} in the best fitting {verdict.size:,.0f}"
        found = finding(f"{ours:,} of {samples:,}, or {scaled}", holds)
        rows.append(row_for(f"fig3-bar-{lower:g}-{upper:g}", "Fig. 3B", stated, found))
    failed = [row for row in rows if row["status"] == FAILED]
    if failed:
        failed[0]["computed"] += f". {_advise_on_trees(wing, samples, summary['seed'], bars)}"
    return rows


def _advise_on_trees(wing: Wing, samples: int, seed: int, bars: Bars) -> str:
    def judged(candidate: Wing, size: int) -> Verdict:
        exponents = screen(candidate, size, seed=seed).exponent
        tail = int(np.count_nonzero(exponents > PAPERS_THRESHOLD))
        return compare(size, tail, bars, in_bars(exponents, bars))

    candidates, complete = under_each_tree(wing, seed, MOST_TREES)
    tried = f"{'all' if complete else 'a sample of'} {len(candidates)} sampling trees"
    samples = min(samples, MOST_SAMPLES)
    for size in TRIAL_SAMPLES:
        if size >= samples:
            break
        verdicts = {candidate: judged(candidate, size) for candidate in candidates}
        candidates = [candidate for candidate in candidates if verdicts[candidate].agrees]
        candidates.sort(key=lambda candidate: verdicts[candidate].misfit)
    lines: list[str] = []
    for candidate in candidates:
        # The tree is tried just as the pasted line would give it.
        pasted = replace(wing, tree=candidate.sampling_tree)
        if judged(pasted, samples).agrees:
            lines.append(f"tree: {json.dumps(pasted.tree, ensure_ascii=False)}")
        if len(lines) == MOST_SUGGESTED:
            break
    if not lines:
        return f"None of {tried} agrees; check the edges, their directions and the counts."
    which = "these agree, and perhaps more" if len(lines) == MOST_SUGGESTED else "only these agree"
    return "\n".join([f"Of {tried}, {which}. Paste one into the wing file:", *lines])
