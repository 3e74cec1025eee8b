"""Checks an unpacked archive: its checksums, then every number against a fresh computation."""

import json
import math
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from arboreal.errors import ArborealError
from arboreal.paper.archive.packing import CHECKSUMS, PROVENANCE
from arboreal.paper.archive.project import root
from arboreal.paper.results.storage import checksum, read_json, read_table

TOLERANCE = 1e-9
# The minimum is flat, so m* is less sharply defined than ε(m*).
DRIVE_TOLERANCE = 1e-6
DRIVES = {"m_star", "m"}
_NUMBER = re.compile(r"(\d+(?:\.\d+)?(?:e[+-]?\d+)?)")


def verify(folder: Path, arguments: list[str]) -> str:
    if not (folder / CHECKSUMS).is_file():
        raise ArborealError(
            f"there is no {CHECKSUMS} here; make an archive with ./reproduce archive, unpack it, "
            "and run ./reproduce verify inside"
        )
    lines = (folder / CHECKSUMS).read_text("utf-8", "replace").splitlines()
    sums = {line[66:]: line[:64] for line in lines}
    _require_none(
        f"{name}: " + ("its checksum differs" if (folder / name).is_file() else "it is missing")
        for name, expected in sums.items()
        if not (folder / name).is_file() or checksum(folder / name) != expected
    )
    read_json(folder / PROVENANCE)
    with tempfile.TemporaryDirectory(prefix="verify-", dir=folder / "results") as fresh:
        command = [sys.executable, "-m", "snakemake", "--quiet", "all", *arguments]
        if subprocess.call(
            [*command, "--config", f"outdir=results/{Path(fresh).name}"], cwd=folder
        ):
            raise ArborealError("the recomputation failed, as shown above")
        # What the fresh run made counts too, so that striking a file off the list cannot hide it.
        names = {*sums, *(f"results/{path.name}" for path in Path(fresh, "results").iterdir())}
        numbers = sorted(n for n in names if re.fullmatch(r"results/.*\.(json|tsv|tex|md|txt)", n))
        _require_none(
            f"{name}, {difference}"
            for name in numbers
            for difference in differences(folder / name, Path(fresh, name))
        )
    return (
        f"Verified: {len(sums)} checksums match, and {len(numbers)} result files agree with a "
        f"fresh run (counts exactly, m* to {DRIVE_TOLERANCE:g}, other numbers to {TOLERANCE:g})."
    )


def differences(archived: Path, recomputed: Path) -> Iterator[str]:
    if not (archived.is_file() and recomputed.is_file()):
        yield "as a whole: only one of the two runs has it"
        return
    try:
        old, new = _values(archived), _values(recomputed)
    except (ValueError, AttributeError) as error:
        yield f"as a whole: it cannot be read ({error})"
        return
    for place in old | new:
        field = place.rpartition(" ")[2]
        if not _agree(old.get(place, "nothing"), new.get(place, "nothing"), field):
            yield f"{place}: {old.get(place)} is archived, but {new.get(place)} was computed"


def _values(path: Path) -> dict[str, str]:
    if path.suffix == ".tsv":
        rows = enumerate(read_table(path), 2)
        return {f"line {n}, {key}": cell for n, row in rows for key, cell in row.items()}
    if path.suffix == ".json":
        return dict(_leaves(json.loads(path.read_bytes()), "key"))
    return {f"line {n}": line for n, line in enumerate(path.read_text("utf-8").splitlines(), 1)}


def _leaves(value: object, place: str) -> Iterator[tuple[str, str]]:
    if not isinstance(value, dict | list):
        yield place, str(value)
        return
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        yield from _leaves(inner, f"{place} {key}")


def _agree(old: str, new: str, field: str) -> bool:
    """Words and whole numbers must be equal, and other numbers close."""
    tolerance = DRIVE_TOLERANCE if field in DRIVES else TOLERANCE
    before, after = _NUMBER.split(old), _NUMBER.split(new)
    return before[::2] == after[::2] and all(
        a == b or (not a.isdigit() and math.isclose(float(a), float(b), rel_tol=tolerance))
        for a, b in zip(before[1::2], after[1::2], strict=True)
    )


def _require_none(problems: Iterator[str]) -> None:
    if found := list(problems):
        more = [f"… and {len(found) - 20} more"] if len(found) > 20 else []
        raise ArborealError("\n  ".join(["verification failed", *found[:20], *more]))


if __name__ == "__main__":
    try:
        print(verify(root(), sys.argv[1:]))
    except (ArborealError, OSError) as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted")
