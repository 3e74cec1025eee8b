"""Imports the project's modules by their contents, so that we know which code a process runs.

Python trusts byte code whose source has the same size and date, and reads each source whenever
it is first imported. Here a source is read once, its byte code is trusted only for those very
bytes, and a job can demand that they are the bytes that its run was planned with.

Every job loads this module first, so it imports little.
"""

import hashlib
import marshal
import sys
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import MAGIC_NUMBER, cache_from_source
from pathlib import Path
from types import CodeType, ModuleType
from typing import NoReturn

# The digest that each module must have, by the module's name. None accepts any contents.
Expected = Mapping[str, str] | None


@cache
def contents_of(path: Path) -> bytes:
    """A file as this process first saw it, whatever has happened to it since."""
    return path.read_bytes()


@cache
def digest_of(path: Path) -> str:
    return hashlib.sha256(contents_of(path)).hexdigest()


def check_imports(packages: Collection[str], expected: Expected = None) -> None:
    """From now on, import these top-level modules and all below them by their contents."""
    for name, module in list(sys.modules.items()):
        loader = getattr(module, "__loader__", None) if _is_within(name, packages) else None
        if type(loader) is SourceFileLoader:
            _check_earlier_import(loader, expected)
    sys.meta_path.insert(0, _Finder(packages, expected))


def require_as_planned(name: str, path: Path, expected: Expected) -> None:
    if expected is None:
        return
    if name not in expected:
        sys.exit(
            f"Error: this job imports {name} in a way that the workflow cannot foresee, so an "
            f"edit to it would rerun nothing; add the line `import {name}` to the script"
        )
    if digest_of(path) != expected[name]:
        stop_for_edit(path)


def stop_for_edit(path: Path) -> NoReturn:
    # An exit, because the code that asked for the import might catch an error and carry on.
    sys.exit(f"Error: {path} changed during this run; run again")


def _is_within(name: str, packages: Collection[str]) -> bool:
    return name.partition(".")[0] in packages


def _check_earlier_import(loader: SourceFileLoader, expected: Expected) -> None:
    """Python imported this module in its own way, perhaps from byte code that is out of date."""
    path = Path(loader.path)
    require_as_planned(loader.name, path, expected)
    if loader.get_code(loader.name) != _ContentLoader(loader.name, loader.path).get_code(None):
        Path(cache_from_source(loader.path)).unlink(missing_ok=True)
        sys.exit(f"Error: the byte code of {path} was out of date, and is removed; run again")


class _Finder:
    def __init__(self, packages: Collection[str], expected: Expected) -> None:
        self.packages = packages
        self.expected = expected

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not _is_within(name, self.packages):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and isinstance(spec.loader, SourceFileLoader):
            require_as_planned(name, Path(spec.loader.path), self.expected)
            spec.loader = _ContentLoader(name, spec.loader.path)
        return spec


class _ContentLoader(SourceFileLoader):
    def get_code(self, fullname: str | None) -> CodeType:
        source = contents_of(Path(self.path))
        # Byte code also holds its file's path, and depends on Python's version and on -O.
        circumstances = ascii((self.path, MAGIC_NUMBER, sys.flags.optimize)).encode()
        label = hashlib.sha256(circumstances + source).digest()
        stored_at = cache_from_source(self.path, optimization="checked")
        with suppress(OSError, EOFError, ValueError):
            stored = self.get_data(stored_at)
            if stored.startswith(label):
                return marshal.loads(stored.removeprefix(label))
        code = compile(source, self.path, "exec", dont_inherit=True)
        if not sys.dont_write_bytecode:
            self.set_data(stored_at, label + marshal.dumps(code))
        return code
