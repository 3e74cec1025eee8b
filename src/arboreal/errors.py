"""The errors and the warning that arboreal raises on purpose."""


class ArborealError(ValueError):
    """The input is wrong; the message says where and why."""


class TooLargeError(ArborealError):
    """The request is past a stated limit; the message says what to use instead."""


class GuessWarning(UserWarning):
    """A file left something open, and the message says how it was read."""
