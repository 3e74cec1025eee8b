"""The locked packages themselves, for an archive that needs no registry."""

import subprocess
import sys
import tempfile
from pathlib import Path

from arboreal.errors import ArborealError

# ./reproduce looks for this folder.
FOLDER = "packages"
# pip's last lines give the cause of a failure.
LINES_SHOWN = 8


def download_packages(lock: Path) -> dict[str, bytes]:
    """The files that pip installs on this platform and Python, by their names in an archive."""
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check"]
    command += ["--no-deps", "--no-build-isolation", "--require-hashes", "-r", lock.name]
    if (lock.parent / FOLDER).is_dir():  # this project is itself such an archive
        command += ["--find-links", FOLDER]
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [*command, "--dest", folder], cwd=lock.parent, capture_output=True, check=False
        )
        if done.returncode:
            cause = done.stderr.decode(errors="replace").splitlines()[-LINES_SHOWN:]
            heading = "with_packages: pip could not fetch the locked packages"
            raise ArborealError("\n".join([heading, *cause]))
        return {f"{FOLDER}/{path.name}": path.read_bytes() for path in Path(folder).iterdir()}
