"""Whole commands on a six-state model, against starting Python and importing NumPy."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from arboreal.errors import ArborealError
from timing import Row, race_two

ROOT = Path(__file__).resolve().parents[1]
MOST_SLOWDOWN = 4
ROUNDS = 7

# A transporter that carries S inwards with an ion, and leaks the ion.
MODEL = """source,target,forward,backward
out,out.Na,kon*Na,100
out.Na,out.Na.S,kon*S,50
out.Na.S,in.Na.S,200*exp(-V/50),200*exp(V/50)
in.Na.S,in.Na,50,kon*1e-5
in.Na,in,100,kon*1e-2
in,out,20,20
out.Na,in.Na,exp(-V/50),exp(V/50)
"""
VALUES = "--set kon=1e5 --set Na=0.14 --set V=-60"
COMMANDS = {
    "steady-state": "--set S=1e-4",
    "passage": "--set S=1e-4 --from out --to in",
    "cycles": "--set S=1e-4",
    "sensitivities": "--set S=1e-4 --observe flux('out.Na.S','in.Na.S')",
    "scan": "--vary S=1e-6:1e-2:100:log --observe flux('out.Na.S','in.Na.S')",
}


def run_python(arguments: list[str], folder: Path, packages: Path) -> str:
    """With `packages` first on the path, and an empty cache of kernels. Returns stderr."""
    cache = folder / "cache"
    shutil.rmtree(cache, ignore_errors=True)
    variables = os.environ | {"PYTHONPATH": str(packages), "NUMBA_CACHE_DIR": str(cache)}
    # Byte code is kept, as it is for a user.
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    command = [sys.executable, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, cwd=folder, env=variables)
    if done.returncode != 0:
        raise ArborealError(f"python {' '.join(arguments)} failed:\n{done.stderr[-2000:]}")
    return done.stderr


def require_no_compiler(arguments: list[str], folder: Path, packages: Path) -> None:
    """What never imports numba can compile nothing, wherever the cache may be."""
    report = run_python(["-X", "importtime", *arguments], folder, packages)
    imported = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    if "arboreal" not in imported:
        raise ArborealError(f"Python did not report its imports:\n{report}")
    if "numba" in imported:
        raise ArborealError(f"python {' '.join(arguments)} loads the compiler")


def install_wheel(folder: Path) -> Path:
    """Builds the project's wheel, and installs it alone in a new folder, which is returned."""
    wheels = folder / "wheels"
    packages = folder / "packages"
    pip = ["-m", "pip", "--quiet", "--disable-pip-version-check"]
    alone = ["--no-deps", "--no-index"]
    build = ["wheel", *alone, "--no-build-isolation", "--wheel-dir", str(wheels), str(ROOT)]
    run_python([*pip, *build], folder, packages)
    (wheel,) = wheels.glob("*.whl")
    run_python([*pip, "install", *alone, "--target", str(packages), str(wheel)], folder, packages)
    # The environment may have the checkout too, which must not be what is timed.
    where = "import arboreal, sys; sys.stderr.write(arboreal.__file__)"
    if not Path(run_python(["-c", where], folder, packages)).is_relative_to(packages):
        raise ArborealError("the new wheel is hidden by another installation")
    return packages


def time_commands(origin: str, launcher: list[str], folder: Path, packages: Path) -> Iterator[Row]:
    numpy = partial(run_python, ["-c", "import numpy"], folder, packages)
    for name, options in COMMANDS.items():
        arguments = [*launcher, name, "model.csv", *VALUES.split(), *options.split()]
        require_no_compiler(arguments, folder, packages)
        ours, baseline = race_two(partial(run_python, arguments, folder, packages), numpy, ROUNDS)
        yield Row(
            f"arboreal {name} of six states, from {origin}",
            ours,
            "import numpy",
            baseline,
            slowdown=MOST_SLOWDOWN,
            note=f"{ours / baseline:.1f}× its time; nothing compiled",
        )


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        (folder / "model.csv").write_text(MODEL)
        yield from time_commands("the checkout", ["-m", "arboreal"], folder, ROOT / "src")
        packages = install_wheel(folder)
        yield from time_commands("a new wheel", [str(packages / "bin/arboreal")], folder, packages)
