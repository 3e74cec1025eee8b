"""Checks an unpacked archive: its checksums, then every result against a fresh computation."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from markupsafe import escape

from arboreal.errors import ArborealError
from arboreal.paper.archive.comparing import DRIVE_TOLERANCE, TOLERANCE, differences
from arboreal.paper.archive.packing import CHECKSUMS, PROVENANCE
from arboreal.paper.archive.project import root
from arboreal.paper.archive.provenance import described
from arboreal.paper.results.storage import checksum, read_json

COMPARED = r"results/.*\.(json|tsv|tex|md|txt|html)|figures/.*\.(png|pdf)"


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
    origin = read_json(folder / PROVENANCE)
    with tempfile.TemporaryDirectory(prefix="verify-", dir=folder / "results") as fresh:
        command = [sys.executable, "-m", "arboreal.paper.running", "report", *arguments]
        command += ["--directory", fresh]
        silenced = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
        with subprocess.Popen(command, cwd=folder, text=True, **silenced) as run:  # type: ignore[call-overload]
            # The logs go with the temporary folder, so there is no use in naming them.
            sys.stderr.writelines(line for line in run.stderr if not re.match(r"\w+ log: ", line))
        if run.returncode:
            raise ArborealError("the recomputation failed, as shown above")
        _restamp(Path(fresh, "results/report.html"), origin)
        # What the fresh run made counts too, so that striking a file off the list cannot hide it.
        made = (path for top in ("results", "figures") for path in Path(fresh, top).iterdir())
        names = {*sums, *(path.relative_to(fresh).as_posix() for path in made)}
        compared = sorted(name for name in names if re.fullmatch(COMPARED, name))
        _require_none(
            f"{name}, {difference}"
            for name in compared
            for difference in differences(folder / name, Path(fresh, name))
        )
    return (
        f"Verified: {len(sums)} checksums match, and {len(compared)} results and figures agree "
        f"with a fresh run (counts exactly, m* to {DRIVE_TOLERANCE:g}, other numbers to "
        f"{TOLERANCE:g}, pictures to a pixel)."
    )


def _restamp(report: Path, origin: dict[str, Any]) -> None:
    """Make the fresh report say where the archive came from, as the archived one must."""
    stamp = f'<p id="provenance">{escape(described(origin))}</p>'
    text = re.sub('<p id="provenance">.*</p>', lambda _: stamp, report.read_text("utf-8"))
    report.write_text(text, "utf-8")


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
