"""A receipt says which recipe made a job's outputs, and what they held."""

import json
from pathlib import Path
from typing import Any

from arboreal.paper.results import layout
from arboreal.paper.results.storage import checksum, write_text

# Larger files are checked by size at start-up, and by checksum when a job reads them.
SMALL = 2**24


def _location(output: str) -> Path:
    return Path(layout.RECEIPTS, output + ".json")


def issue(output: str, key: str | None) -> None:
    """With no key, only stake the claim that lets `clean` remove a half-made file."""
    facts = {"size": Path(output).stat().st_size, "sha256": checksum(output)} if key else {}
    write_text(_location(output), json.dumps({"key": key, **facts}))


def read(output: str) -> dict[str, Any]:
    try:
        return json.loads(_location(output).read_bytes())
    except (OSError, ValueError):
        return {}


def vouches(output: str, key: str) -> bool:
    """Whether the file exists as the recipe with this key left it."""
    receipt, path = read(output), Path(output)
    return (
        receipt.get("key") == key
        and path.is_file()
        and path.stat().st_size == receipt["size"]
        and (receipt["size"] > SMALL or checksum(path) == receipt["sha256"])
    )


def all_outputs() -> list[Path]:
    folder = Path(layout.RECEIPTS)
    return [path.relative_to(folder).with_suffix("") for path in folder.rglob("*.json")]
