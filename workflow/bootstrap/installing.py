"""Installs the locked packages and this project into a new environment."""

import json
import platform
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bootstrap.platforms import choose_python

# Python compiles the few modules that it imports, which is much quicker than compiling them all.
PIP_INSTALL = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
# An isolated build would fetch tools that are not locked.
PIP_INSTALL += ["--no-user", "--no-deps", "--no-build-isolation"]
# The one package that comes only as source. It is plain Python, so it needs no compiler.
FROM_SOURCE = "connection-pool"
ONLY_WHEELS = ["--only-binary", ":all:", "--no-binary", FROM_SOURCE]
BUILD_TOOLS = {"setuptools"}
NEEDED_BY_KERNELS = {"lazy-loader", "llvmlite", "numba", "numpy", "scipy"}
# In an archive that was made with_packages.
PACKAGES = "packages"


def install(root: Path, venv: Path, lock: int) -> None:
    """Each step inherits the descriptor `lock`, so no second build can race one that lives on."""
    base, where_from = _python_and_package_source(root)
    python = str(venv / "bin/python")

    def attempt(command: "list[str]") -> "subprocess.CompletedProcess[bytes]":
        return subprocess.run(
            command, cwd=root, pass_fds=[lock], stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )

    def run(command: "list[str]") -> None:
        done = attempt(command)
        if done.returncode:
            sys.stderr.buffer.write(done.stdout)
            sys.exit("Error: the installation stopped as shown above; mend that and run again")

    def install_locked(name: str, pins: "list[str]") -> None:
        part = venv / f"{name}.lock"
        part.write_text("\n".join(pins))
        run([python, *PIP_INSTALL, *ONLY_WHEELS, *where_from, "--require-hashes", "-r", str(part)])

    def prepare_kernels(pins: "list[str]") -> None:
        install_locked("kernels", pins)
        # If this fails, the jobs compile the kernels themselves, or report why they cannot.
        attempt([python, "-m", "arboreal.paper.running.warmup"])

    tools, for_kernels, rest = _split_lock((root / "requirements.lock").read_text())
    run([base, "-m", "venv", str(venv)])
    install_locked("tools", tools)
    # numba compiles the kernels on one core while the rest is installed on another.
    with ThreadPoolExecutor() as pool:
        kernels = pool.submit(prepare_kernels, for_kernels)
        install_locked("rest", rest)
        run([python, *PIP_INSTALL, "--editable", "."])
        kernels.result()


def _split_lock(text: str) -> "tuple[list[str], list[str], list[str]]":
    """The pins, each with its hashes, of the build tools, the kernels' packages and the rest."""
    tools, for_kernels, rest = [], [], []
    for pin in re.split(r"\n(?=\S)", text):
        name = pin.partition("==")[0]
        if name in BUILD_TOOLS:
            tools.append(pin)
        elif name in NEEDED_BY_KERNELS:
            for_kernels.append(pin)
        else:
            rest.append(pin)
    return tools, for_kernels, rest


def _python_and_package_source(root: Path) -> "tuple[str, list[str]]":
    """The Python to build on, and pip's options for finding the packages."""
    if not (root / PACKAGES).is_dir() or not (root / "provenance.json").is_file():
        python, _ = choose_python()
        return python, []
    origin = json.loads((root / "provenance.json").read_bytes())
    their_version = ".".join(origin["versions"]["python"].split(".")[:2])
    python, version = choose_python(preferred=their_version)
    our_platform = f"{platform.system()} {platform.machine()}"
    if (version, our_platform) == (their_version, origin["platform"]):
        return python, ["--find-links", PACKAGES, "--no-index"]
    print(
        f"Note: this archive's packages are for Python {their_version} on {origin['platform']}, "
        f"and this is {version} on {our_platform}, so some must come from the registry.",
        file=sys.stderr,
    )
    return python, ["--find-links", PACKAGES]
