"""Shields a run from the environment variables that it inherits."""

import os
import sys
import tempfile
from pathlib import Path

# Settings made for other work, such as a notebook's, that would break a run or change it.
FOREIGN = (
    "PYTHON",
    "MPLBACKEND",
    "MATPLOTLIBRC",
    "NUMBA_",
    # A profile for other workflows may ask for conda, say. --profile still takes one.
    "SNAKEMAKE_PROFILE",
    # These change what pip installs, or where. Those that lead it to a registry are kept.
    "PIP_BUILD_CONSTRAINT",
    "PIP_CONSTRAINT",
    "PIP_DRY_RUN",
    "PIP_NO_BINARY",
    "PIP_ONLY_BINARY",
    "PIP_PREFIX",
    "PIP_PYTHON",
    "PIP_REQUIRE",
    "PIP_ROOT",
    "PIP_TARGET",
)
# These say only where caches go, and when output is shown.
HARMLESS = ("NUMBA_CACHE_DIR", "PYTHONDONTWRITEBYTECODE", "PYTHONPYCACHEPREFIX", "PYTHONUNBUFFERED")


def prepare_variables(root: Path) -> None:
    for name in list(os.environ):
        if name.startswith(FOREIGN) and name not in HARMLESS:
            del os.environ[name]
    os.environ["PYTHONPATH"] = str(root / "src")
    # The findings are in Greek letters, and a folder's name may be in any, whatever the locale.
    os.environ["PYTHONUTF8"] = "1"
    if not _can_write_in(cache_folder()):
        # Snakemake cannot start without a cache, and matplotlib would list its fonts in each job.
        cache = _spare_cache_folder(root)
        os.environ["XDG_CACHE_HOME"] = str(cache)
        os.environ["MPLCONFIGDIR"] = str(cache / "matplotlib")


def cache_folder() -> Path:
    if os.environ.get("XDG_CACHE_HOME"):
        return Path(os.environ["XDG_CACHE_HOME"])
    # Unlike Path.home(), this does not raise for a user who has no home.
    return Path(os.path.expanduser("~/.cache"))  # noqa: PTH111


def _can_write_in(folder: Path) -> bool:
    if not folder.is_absolute():
        return False
    try:
        folder.mkdir(exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _spare_cache_folder(root: Path) -> Path:
    if _can_write_in(root / ".cache"):
        return root / ".cache"
    folder = Path(tempfile.gettempdir(), f"arboreal-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    # Programs are run from here, and anyone can make a folder of this name.
    if folder.lstat().st_uid != os.getuid():
        sys.exit(f"Error: {folder} is another user's; set XDG_CACHE_HOME to a folder of your own")
    return folder
