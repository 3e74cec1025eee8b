"""The errors and the warning that arboreal raises on purpose."""

import math
import warnings
from numbers import Real
from typing import Any


class ArborealError(ValueError):
    """The input is wrong; the message says where and why."""


class TooLargeError(ArborealError):
    """The request is past a stated limit; the message says what to use instead."""


class GuessWarning(UserWarning):
    """The input left something open or unused, and the message says how it was read."""


def note(message: str) -> None:
    warnings.warn(message, GuessWarning, stacklevel=3)


def require_whole_number(value: Any, name: str, least: int = 0) -> int:
    """A count, however it was written: 1000, 1e3 or NumPy's."""
    if not isinstance(value, Real) or not least <= value < math.inf or value % 1:  # type: ignore[operator]
        raise ArborealError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(math.floor(value))  # noqa: RUF046
