"""What every benchmark reports, and how it is timed."""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from arboreal.errors import ArborealError


class Row(NamedTuple):
    """Our seconds for some work, the `baseline` seconds of what it is `against`, and one target.

    The target is the least `speedup` (baseline / ours), the most `slowdown` (ours / baseline),
    or a `limit` in seconds.
    """

    work: str
    ours: float
    against: str = ""
    baseline: float | None = None
    speedup: float | None = None
    limit: float | None = None
    note: str = ""
    slowdown: float | None = None


def best_time(work: Callable[[], Any], repeats: int = 5) -> tuple[float, Any]:
    """The least of several timings, which leaves out compiling and loading; and the answer."""
    times = []
    for _ in range(repeats):
        # The last answer is freed first, so that freeing it is not timed.
        answer = None
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def race(works: Mapping[str, Callable[[], Any]], rounds: int) -> dict[str, float]:
    """Each one's least time. They take turns, so that a busy spell slows them all alike."""
    least = dict.fromkeys(works, math.inf)
    for _ in range(rounds):
        for name, work in works.items():
            seconds, _ = best_time(work, 1)
            least[name] = min(least[name], seconds)
    return least


def race_two(
    ours: Callable[[], Any], theirs: Callable[[], Any], rounds: int
) -> tuple[float, float]:
    least = race({"ours": ours, "theirs": theirs}, rounds)
    return least["ours"], least["theirs"]


def require(agreement: Any, what: str) -> None:
    if not agreement:
        raise ArborealError(f"the answers disagree: {what}")
