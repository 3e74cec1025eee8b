"""Runs one of the workflow's scripts from the card that describes its job."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

from arboreal.errors import ArborealError
from arboreal.pipeline import receipts
from arboreal.pipeline.storage import checksum


class Job(NamedTuple):
    """The rule's own input, output, params and wildcards, by name."""

    input: SimpleNamespace
    output: SimpleNamespace
    params: SimpleNamespace
    wildcards: SimpleNamespace


def run(script: Callable[[Job], None]) -> None:
    card = json.loads(Path(sys.argv[1]).read_bytes())
    try:
        for path in flattened(card["input"]):
            if receipts.read(path).get("sha256") != checksum(path):
                receipts.issue(path, None)
                raise ArborealError(f"{path} is damaged and was not used; run again to remake it")
        for path in flattened(card["output"]):
            receipts.issue(path, None)
        script(Job(*(SimpleNamespace(**card[part]) for part in Job._fields)))
        for path in flattened(card["output"]):
            receipts.issue(path, card["key"])
    except ArborealError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {error}; mend that and run again, which keeps the finished work")
    except KeyboardInterrupt:
        sys.exit("Interrupted")


def flattened(files: dict[str, str | list[str]]) -> list[str]:
    return [
        path for value in files.values() for path in ([value] if isinstance(value, str) else value)
    ]
