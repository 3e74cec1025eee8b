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
from arboreal.paper.claims.claim import REPRODUCED
from arboreal.paper.stages.tallies import PAPERS_THRESHOLD, in_bars

# The paper says "about 1e7", which is taken to allow a tenth either way; and "about 1.2e5".
PAPERS_SAMPLES = np.linspace(0.9e7, 1.1e7, 801)
PAPERS_TAIL = np.arange(115_000, 125_001, 100)
# The chance of a true count failing, as for four standard errors.
SIGNIFICANCE = 6e-5
FEWEST_SAMPLES = 10_000
TRIAL_SAMPLES = (30_000, 300_000)
MOST_SAMPLES = 10_000_000
MOST_TREES = 3000
MOST_SUGGESTED = 3

Bars = Sequence[Sequence[Any]]


class Verdict(NamedTuple):
    """`size` is the number of the paper's sets that fits its bars best."""

    tail: bool
    bars: list[bool]
    size: float
    misfit: float

    @property
    def agrees(self) -> bool:
        return self.tail and all(self.bars)


def compare(samples: int, tail: int, bars: Bars, counts: Sequence[int]) -> Verdict:
    """All the bars share one number of sets, so they test the histogram's shape sharply."""
    sizes = PAPERS_SAMPLES[:, None]
    theirs = np.array([bar[2] for bar in bars], int)
    chances = _chance(theirs, sizes, np.array(counts, int), samples)
    misfits = -np.log(np.maximum(chances, SIGNIFICANCE**2)).sum(axis=1)
    best = np.lexsort((misfits, (chances < SIGNIFICANCE).sum(axis=1)))[0]
    of_tail = _chance(PAPERS_TAIL, sizes[::10], tail, samples).max()
    misfit = misfits[best] + abs(tail / samples / 0.012 - 1)
    agreeing = (chances[best] >= SIGNIFICANCE).tolist()
    return Verdict(bool(of_tail >= SIGNIFICANCE), agreeing, PAPERS_SAMPLES[best], misfit)


def _chance(theirs: Any, size: Any, ours: Any, samples: int) -> np.ndarray:
    """The exact two-sided test that two counts share a rate: given their sum, one is binomial."""
    total, share = theirs + ours, samples / (size + samples)
    above = np.where(ours > 0, bdtrc(np.maximum(ours - 1, 0), total, share), 1)
    return np.minimum(1, 2 * np.minimum(bdtr(ours, total, share), above))


def claims(wing: Wing, summary: Mapping[str, Any]) -> list[dict[str, str]]:
    """A row for the tail and for each bar. The first that fails says which trees would agree."""
    samples, bars = summary["samples"], summary["published_counts"]
    counts, tail = [bar[3] for bar in bars], summary["above_1.4"]
    verdict = compare(samples, tail, bars, counts)
    comparable = [summary["alpha"], summary["exponent_range"]] == [10, [-3, 3]]
    comparable &= samples >= FEWEST_SAMPLES

    def row(name: str, where: str, paper: str, computed: str, holds: bool) -> dict[str, str]:
        status = (REPRODUCED if holds else "failed") if comparable else "not applicable"
        return {"id": name, "where": where, "paper": paper, "computed": computed, "status": status}

    stated = "About 1.2e5 of 1e7 sets have an exponent above 1.4"
    found = f"{tail:,} of {samples:,}, on the published wing"
    rows = [row("fig3-tail", "Methods", stated, found, verdict.tail)]
    for (lower, upper, theirs, ours), holds in zip(bars, verdict.bars, strict=True):
        stated = f"{theirs:,} sets have an exponent from {lower:g} to {upper:g}"
        scaled = f"{ours * verdict.size / samples:,.0f} in the best fitting {verdict.size:,.0f}"
        found = f"{ours:,} of {samples:,}, or {scaled}"
        rows.append(row(f"fig3-bar-{lower:g}-{upper:g}", "Fig. 3B", stated, found, holds))
    for failed in [each for each in rows if each["status"] == "failed"][:1]:
        failed["computed"] += f". {_advice(wing, samples, summary['seed'], bars)}"
    return rows


def _advice(wing: Wing, samples: int, seed: int, bars: Bars) -> str:
    def judged(candidate: Wing, size: int) -> Verdict:
        exponents = screen(candidate, size, seed=seed).exponent
        tail = int((exponents > PAPERS_THRESHOLD).sum())
        return compare(size, tail, bars, in_bars(exponents, bars))

    candidates, complete = under_each_tree(wing, seed, MOST_TREES)
    tried = f"{'all' if complete else 'a sample of'} {len(candidates)} sampling trees"
    samples = min(samples, MOST_SAMPLES)
    for size in (size for size in TRIAL_SAMPLES if size < samples):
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
