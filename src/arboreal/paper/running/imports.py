"""A fingerprint of all the code that a script runs, through any depth of imports."""

import hashlib
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path

from arboreal.paper.archive.project import PACKAGE

LIBRARIES = {"jinja2", "matplotlib", "networkx", "numba", "numpy", "scipy"}
_IMPORT = re.compile(r"^\s*(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)


@cache
def _imports(path: Path) -> set[str]:
    names = set()
    for package, members, module in _IMPORT.findall(path.read_text("utf-8")):
        names |= {package or module, *(f"{package}.{m}" for m in re.findall(r"\w+", members))}
    return names


def used_by(script: Path) -> tuple[list[Path], list[str]]:
    """The script and the library modules that it reaches, and the numerical libraries."""
    files, libraries = [script], set()
    for path in files:
        for name in sorted(_imports(path)):
            top, *rest = name.split(".")
            module = PACKAGE.joinpath(*rest).with_suffix(".py")
            if top == "arboreal" and module.is_file() and module not in files:
                files.append(module)
            libraries |= {top} & LIBRARIES
    return files, sorted(libraries)


@cache
def fingerprint(script: Path) -> str:
    files, libraries = used_by(script)
    versions = [_version(library).encode() for library in libraries]
    return hashlib.sha256(b"\0".join([*map(Path.read_bytes, files), *versions])).hexdigest()


_version = cache(version)
