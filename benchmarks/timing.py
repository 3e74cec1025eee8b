"""What every benchmark reports, and how it is timed."""

import time
from collections.abc import Callable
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


def require(agreement: Any, what: str) -> None:
    if not agreement:
        raise ArborealError(f"the answers disagree: {what}")
