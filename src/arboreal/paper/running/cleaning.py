"""Removes the workflow's own files, which it knows by their receipts."""

import os
import shutil
from contextlib import suppress

from arboreal.paper.results import layout
from arboreal.paper.results.storage import PARTIAL
from arboreal.paper.running import receipts


def remove_partial_files() -> None:
    for output in receipts.all_outputs():
        for partial in output.parent.glob(f"{output.name}.*{PARTIAL}"):
            partial.unlink(missing_ok=True)


def clean() -> int:
    """Remove every file that has a receipt, and the workflow's own records; return how many."""
    remove_partial_files()
    outputs = receipts.all_outputs()
    removed = sum(path.exists() for path in outputs)
    for path in outputs:
        path.unlink(missing_ok=True)
        with suppress(OSError):
            os.removedirs(path.parent)
    for folder in (layout.CARDS, layout.RECEIPTS):
        shutil.rmtree(folder, ignore_errors=True)
    return removed


if __name__ == "__main__":
    print(f"Removed {clean()} files.")
