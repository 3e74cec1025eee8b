"""How kernels are compiled: cached on disk where that is possible, and with a word to the user."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
from numba.core import event


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    try:
        return numba.njit(function, cache=True, error_model="numpy", **options)
    except RuntimeError:  # neither the installation nor the home folder can be written
        return numba.njit(function, error_model="numpy", **options)


def inlined(function: Callable[..., Any]) -> Any:
    return compiled(function, inline="always")


class _Announcer(event.Listener):
    def on_start(self, compiling: event.Event) -> None:
        if compiling.data["dispatcher"].py_func.__module__.startswith(__package__):
            _announce()

    def on_end(self, compiling: event.Event) -> None:
        pass


@cache
def _announce() -> None:
    logging.getLogger("arboreal").warning("Compiling for first use, which takes some seconds.")


event.register("numba:compile", _Announcer())
