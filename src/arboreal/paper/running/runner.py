"""python -m arboreal.paper.running.runner SCRIPT CARD runs one job, with receipts."""

import gc
import json
import os
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

from arboreal.errors import ArborealError
from arboreal.paper.results.storage import checksum
from arboreal.paper.running import receipts
from arboreal.paper.running.job import Job, flattened


def run(script: str, card_path: str) -> None:
    card = json.loads(Path(card_path).read_bytes())
    for path in flattened(card["input"]):
        if receipts.read(path).get("sha256") != checksum(path):
            receipts.issue(path, None)
            raise ArborealError(f"{path} is damaged and was not used; run again to remake it")
    for path in [*flattened(card["output"]), card["log"]]:
        receipts.issue(path, None)
    runpy.run_path(script)["main"](Job(*(SimpleNamespace(**card[part]) for part in Job._fields)))
    for path in flattened(card["output"]):
        receipts.issue(path, card["key"])


if __name__ == "__main__":
    # A job is mostly imports: collecting garbage during them, and tearing them down, is wasted.
    gc.set_threshold(200_000)
    try:
        run(*sys.argv[1:])
    except ArborealError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {error}; mend that and run again, which keeps the finished work")
    except KeyboardInterrupt:
        sys.exit("Interrupted")
    sys.stderr.flush()
    os._exit(0)
