"""Steady states, spanning trees and Hopfield discrimination on Markov graphs.

An independent implementation of Çetiner & Gunawardena, Phys. Rev. E 106, 064128 (2022).
The public API is what __init__.pyi lists. Each name loads on first use, to keep start-up quick.
"""

from typing import Any

import lazy_loader

__version__ = "0.2.0"
_load, _, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in __all__ if not name.startswith("accepts_any_")]


def __getattr__(name: str) -> Any:
    value = _load(name)
    # The mathematics takes a Graph or a Wing and knows no reader; the two are joined here.
    first = next(iter(getattr(value, "__annotations__", {})), None)
    if name in __all__ and first in ("graph", "wing"):
        value = _load(f"accepts_any_{first}")(value)
        value.__module__ = __name__
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return list(__all__)
