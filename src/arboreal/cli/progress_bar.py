"""A bar on standard error, for work that turns out to be long."""

import sys
import time
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TypeVar

Step = TypeVar("Step")

SECONDS_BEFORE_BAR = 1.5
SECONDS_BETWEEN_UPDATES = 0.1
SECONDS_BETWEEN_UPDATES_IN_A_LOG = 5
# A range this long stands for "as many as there are", so the bar shows no total.
ENDLESS = 10**9


def with_bar(steps: Sequence[Step], label: str) -> Iterator[Step]:
    """The steps, one by one. Quick work never pays for importing tqdm."""
    began = time.monotonic()
    remaining = iter(steps)
    for done, step in enumerate(remaining):
        if time.monotonic() - began > SECONDS_BEFORE_BAR:
            yield from _bar(chain([step], remaining), label, done, len(steps))
            return
        yield step


def _bar(steps: Iterator[Step], label: str, done: int, total: int) -> Iterator[Step]:
    from tqdm import tqdm

    pause = SECONDS_BETWEEN_UPDATES if sys.stderr.isatty() else SECONDS_BETWEEN_UPDATES_IN_A_LOG
    known_total = total if total < ENDLESS else None
    yield from tqdm(steps, label, known_total, leave=False, mininterval=pause, initial=done)
