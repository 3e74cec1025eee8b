"""Gives a script its `snakemake` object, and sends what it says on stderr to the rule's log."""

import atexit
import gc
import os
import sys
from types import TracebackType
from typing import Any

from arboreal.errors import ArborealError

snakemake: Any = sys.modules["__main__"].snakemake


def _explain(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    if isinstance(error, ArborealError):
        print(f"Error: {error}", file=sys.stderr)
    elif isinstance(error, OSError):
        print(f"Error: {error}; mend that and run again to carry on", file=sys.stderr)
    elif not isinstance(error, KeyboardInterrupt):
        sys.__excepthook__(kind, error, trace)


if snakemake.log:
    os.dup2(os.open(snakemake.log[0], os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666), 2)
sys.excepthook = _explain
# A job is mostly imports: collecting garbage during them, and after them, is wasted.
gc.set_threshold(200_000)
atexit.register(gc.freeze)
