"""Where the locked packages can be installed, and the choice of a Python to install them for.

.ci/resolve.py checks the lock against these same constants.
"""

import platform
import shutil
import subprocess
import sys
from pathlib import Path

PYTHONS = ("3.11", "3.12", "3.13")
MACHINES = {"Linux": ("x86_64", "aarch64"), "Darwin": ("x86_64", "arm64")}
OLDEST_GLIBC = "2.28"
OLDEST_MACOS = "12.0"
# What a Python that was built for an older macOS is told about any later one.
UNKNOWN_MACOS = "10.16"
WAY_OUT = (
    "use a container such as python:3.13, or make an environment yourself and name its folder "
    "in ARBOREAL_ENV"
)

# Prints the version of a Python that the wheels fit and that can make an environment.
PROBE = """
import ensurepip, sys, sysconfig, venv
is_ordinary = sys.implementation.name == "cpython" and sys.maxsize > 2**32
if is_ordinary and not sysconfig.get_config_var("Py_GIL_DISABLED"):
    print("{}.{}".format(*sys.version_info))
"""


def require_supported_system() -> None:
    system = platform.system()
    machine = platform.machine()
    if machine not in MACHINES.get(system, ()):
        sys.exit(f"Error: the locked packages are not built for {system} on {machine}; {WAY_OUT}")
    if system == "Darwin":
        version = platform.mac_ver()[0]
        if version != UNKNOWN_MACOS and _is_older(version, OLDEST_MACOS):
            sys.exit(f"Error: macOS {OLDEST_MACOS} or later is needed; upgrade, or {WAY_OUT}")
    else:
        library, version = platform.libc_ver()
        if library != "glibc" or _is_older(version, OLDEST_GLIBC):
            sys.exit(f"Error: a Linux with glibc {OLDEST_GLIBC} or later is needed; {WAY_OUT}")


def _is_older(version: str, than: str) -> bool:
    return _numbers_in(version) < _numbers_in(than)


def _numbers_in(version: str) -> "list[int]":
    return [int(part) for part in f"{version}.0".split(".")[:2] if part]


def choose_python(preferred: "str | None" = None) -> "tuple[str, str]":
    """The path and version of a suitable Python: the preferred one, or else this one, if it can."""
    # This process may be running on the very environment that is about to be replaced.
    candidates = [str(Path(sys.executable).resolve())]
    for version in reversed(PYTHONS):
        on_path = shutil.which(f"python{version}")
        if on_path:
            candidates.append(on_path)

    suitable = []
    for candidate in candidates:
        version = _version_of(candidate)
        if version in PYTHONS:
            if preferred in (None, version):
                return candidate, version
            suitable.append((candidate, version))
    if not suitable:
        sys.exit(
            f"Error: Python {PYTHONS[0]} to {PYTHONS[-1]} with its venv module is needed, and none "
            f"was found; install one, say with `uv python install {PYTHONS[-1]}`, `brew install "
            f"python@{PYTHONS[-1]}` or `apt install python3-venv`, and run this again"
        )
    return suitable[0]


def _version_of(python: str) -> str:
    try:
        printed = subprocess.check_output([python, "-c", PROBE], stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return ""
    return printed.decode().strip()
