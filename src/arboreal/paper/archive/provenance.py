"""Where results came from, with nothing that identifies the machine."""

import platform
import subprocess
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from arboreal.paper.archive.project import FILES, FOLDERS

PACKAGES = ("matplotlib", "networkx", "numba", "numpy", "scipy", "snakemake")


def provenance(root: Path, seed: int) -> dict[str, Any]:
    """`commit` and `dirty` are None outside a git checkout. `date` is the commit's or release's."""
    commit = _git(root, "log", "-1", "--format=%H %cs") if (root / ".git").exists() else None
    citation = yaml.load((root / "CITATION.cff").read_text("utf-8"), yaml.BaseLoader)
    return {
        "commit": commit.split()[0] if commit else None,
        # The figures are left out, since a run rewrites them.
        "dirty": bool(_git(root, "status", "--porcelain", "--", "src", *FILES, *FOLDERS))
        if commit
        else None,
        "date": commit.split()[1] if commit else citation["date-released"],
        "seed": seed,
        "platform": f"{platform.system()} {platform.machine()}",
        "versions": {"arboreal": citation["version"], "python": platform.python_version()}
        | {name: version(name) for name in PACKAGES},
    }


def described(origin: Mapping[str, Any]) -> str:
    """The provenance in a sentence, for the report."""
    source = f"commit {origin['commit']}" if origin["commit"] else "a copy outside git"
    versions = ", ".join(f"{name} {number}" for name, number in origin["versions"].items())
    edits = " with uncommitted changes" if origin["dirty"] else ""
    return (
        f"Made from {source}{edits} ({origin['date']}), with seed {origin['seed']}, "
        f"on {origin['platform']}, by {versions}."
    )


def _git(root: Path, *arguments: str) -> str | None:
    try:
        command = ["git", "-C", str(root), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None
