"""What every benchmark reports, and how it is timed."""

import time
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from arboreal.errors import ArborealError


class Row(NamedTuple):
    """`speedup` is the least baseline / ours that is aimed for; `limit` is in seconds."""

    work: str
    ours: float
    against: str = ""
    baseline: float | None = None
    speedup: float | None = None
    limit: float | None = None
    note: str = ""


def best_time(work: Callable[[], Any], repeats: int = 5) -> tuple[float, Any]:
    """The least of several timings, which leaves out compiling and loading; and the answer."""
    times = []
    for _ in range(repeats):
        answer = None
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def race(works: Mapping[str, Callable[[], Any]], rounds: int) -> dict[str, float]:
    """Each one's least time. They take turns, so that a busy spell slows them all alike."""
    laps = [{name: best_time(work, 1)[0] for name, work in works.items()} for _ in range(rounds)]
    return {name: min(lap[name] for lap in laps) for name in works}


def require(agreement: Any, what: str) -> None:
    if not agreement:
        raise ArborealError(f"the answers disagree: {what}")
