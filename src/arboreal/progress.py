"""Lets long computations report progress without printing anything themselves."""

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

reporter: ContextVar[Callable[[Any, str], Any] | None] = ContextVar("reporter", default=None)


def tracked(steps: Sequence[T], label: str) -> Iterable[T]:
    """The same steps, watched by whichever reporter has been set."""
    report = reporter.get()
    return report(steps, label) if report else steps
