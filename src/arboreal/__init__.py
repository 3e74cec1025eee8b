"""Steady states, spanning trees and Hopfield discrimination on Markov graphs.

An independent implementation of Çetiner & Gunawardena, Phys. Rev. E 106, 064128 (2022).
The public API is what __init__.pyi lists. Each name loads on first use, to keep start-up quick.
"""

from typing import Any

import lazy_loader

__version__ = "0.2.0"
_load, _, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__.remove("accepts_any_graph")


def __getattr__(name: str) -> Any:
    value = _load(name)
    # The mathematics takes a Graph and knows no reader; the two are joined here.
    if name in __all__ and "graph" in getattr(value, "__annotations__", {}):
        value = _load("accepts_any_graph")(value)
        value.__module__ = __name__
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return list(__all__)
