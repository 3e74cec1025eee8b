"""The code that a script runs, through any depth of imports, so that rules can depend on it."""

import ast
import hashlib
import platform
import re
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

PACKAGE = Path(__file__).parents[2]
_DOCSTRING = re.compile(r'"""[^"]*"""\n')
LIBRARIES = {"jinja2", "matplotlib", "networkx", "numba", "numpy", "pandas", "scipy", "sympy"}


@cache
def modules_of(script: Path) -> list[Path]:
    """The script, and the modules beside it or in the library that it reaches."""
    files = [script]
    for path in files:
        for name in _imports(path):
            files += [file for file in _files_for(name, script.parent) if file not in files]
    return sorted(path for path in files if not _DOCSTRING.fullmatch(path.read_text("utf-8")))


@cache
def versions_of(script: Path) -> dict[str, str]:
    """With a digest of the modules, since Snakemake misses an edit that keeps an old date."""
    files = modules_of(script)
    used = {name.partition(".")[0] for path in files for name in _imports(path)} & LIBRARIES
    digest = hashlib.sha256(b"".join(sorted(map(_digest, files)))).hexdigest()[:16]
    libraries = {name: _version(name) for name in sorted(used)}
    return {"python": platform.python_version(), **libraries, "code": digest}


@cache
def _imports(path: Path) -> list[str]:
    """Dotted names, each of a module or of something in one."""
    text, names = path.read_text("utf-8"), []
    package = path.parent.parts[len(PACKAGE.parent.parts) :]
    for node in _statements(ast.parse(text)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            names += [".".join(filter(None, (*start, node.module, a.name))) for a in node.names]
    return names


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    for field in ("body", "orelse", "handlers", "finalbody", "cases"):
        for inner in getattr(node, field, ()):
            yield inner
            yield from _statements(inner)


@cache
def _files_for(name: str, beside: Path) -> list[Path]:
    parts = name.split(".")
    folder, files = PACKAGE.parent if parts[0] == PACKAGE.name else beside, []
    for part in parts:
        folder /= part
        files += [f for f in (folder / "__init__.py", folder.with_suffix(".py")) if f.is_file()]
    if files == [PACKAGE / "__init__.py"]:
        # The face loads its names on demand, from the modules that its stub lists.
        wanted = rf".*\.{parts[1]}" if parts[1:] not in ([], ["*"]) else ".*"
        for target in _imports(PACKAGE / "__init__.pyi"):
            files += _files_for(target, beside) if re.fullmatch(wanted, target) else []
    return files


@cache
def _digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


_version = cache(version)
