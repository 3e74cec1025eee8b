"""Prepares a job. Every script starts with `from logged import snakemake`.

What the job says on stderr then goes to its rule's log, and it can run only the code that its
rule's `code_of` listed.
"""

import atexit
import gc
import json
import os
import sys
from pathlib import Path
from types import TracebackType
from typing import Any

from arboreal.errors import ArborealError
from arboreal.paper.running import checked_imports, internals, stragglers

SCRIPTS = Path(__file__).parent
# Settings for other work, such as a notebook's plots, that would break a job or change it.
FOREIGN_SETTINGS = ("MPLBACKEND", "MATPLOTLIBRC", "NUMBA_")
KEPT_SETTINGS = ("NUMBA_CACHE_DIR",)

snakemake: Any = sys.modules["__main__"].snakemake


def _send_stderr_to(log: str) -> None:
    descriptor = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
    os.dup2(descriptor, sys.stderr.fileno())


def _explain(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    if isinstance(error, ArborealError):
        print(f"Error: {error}", file=sys.stderr)
    elif isinstance(error, OSError):
        print(f"Error: {error}; mend that and run again to carry on", file=sys.stderr)
    elif not isinstance(error, KeyboardInterrupt):
        sys.__excepthook__(kind, error, trace)


def _forget_foreign_settings() -> None:
    for name in list(os.environ):
        if name.startswith(FOREIGN_SETTINGS) and name not in KEPT_SETTINGS:
            del os.environ[name]


def _planned_digests(script: Path) -> dict[str, str] | None:
    """From the script's manifest among the inputs; a rule without `code_of` has none."""
    for path in map(Path, snakemake.input):
        if path.match(".snakemake/code/*") and path.stem.rpartition("-")[0] == script.stem:
            return json.loads(path.read_bytes())["modules"]
    return None


def _modules_beside_the_script() -> list[str]:
    """Only Python counts, or a user's csv.R would make the standard `csv` seem one of ours."""
    modules = [path.stem for path in SCRIPTS.glob("*.py")]
    packages = [path.name for path in SCRIPTS.iterdir() if any(path.rglob("*.py"))]
    return modules + packages


def _run_only_the_planned_code() -> None:
    script = Path(str(sys.modules["__main__"].__file__))
    planned = _planned_digests(script)
    checked_imports.require_as_planned("__main__", script, planned)
    planned_lines = checked_imports.contents_of(script).decode().splitlines()
    if planned and internals.running_script().splitlines() != planned_lines:
        checked_imports.stop_for_edit(script)
    checked_imports.check_imports(["arboreal", *_modules_beside_the_script()], planned)


if snakemake.log:
    _send_stderr_to(snakemake.log[0])
sys.excepthook = _explain
# A job is mostly imports: collecting garbage during them, and after them, is wasted.
gc.set_threshold(200_000)
atexit.register(gc.freeze)
stragglers.announce_job()
_forget_foreign_settings()
_run_only_the_planned_code()
