"""Starts Snakemake, and stops it with one plain message when the config is wrong."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, unquote

from arboreal.errors import ArborealError

OVERLAYS = "ARBOREAL_CONFIG_FILES"


@contextmanager
def plain_errors() -> Iterator[None]:
    """Only for use before any job has started. Snakemake would dress an exception in a trace."""
    try:
        yield
    except (ArborealError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr, flush=True)
        os._exit(1)


def withheld_overlays() -> list[Path]:
    return [Path(unquote(name)) for name in os.environ.get(OVERLAYS, "").split(":") if name]


def main(arguments: list[str]) -> None:
    """Snakemake reads only tidy UTF-8, so config files reach the workflow by the environment."""
    passed, overlays, naming_files = [], [], False
    for argument in arguments:
        option, equals, value = argument.partition("=")
        if option in ("--configfile", "--configfiles"):
            naming_files = not equals
            overlays += [value] if equals else []
        elif naming_files and (not overlays or argument.endswith((".yaml", ".yml", ".json"))):
            overlays.append(argument)
        else:
            naming_files = False
            passed.append(argument)
    if naming_files and not overlays:
        sys.exit("Error: --configfile needs the name of a file")
    os.environ[OVERLAYS] = ":".join(quote(str(Path(name).absolute())) for name in overlays)
    if overlays:
        passed.insert(0, f"--envvars={OVERLAYS}")  # for jobs on other machines
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *passed])


if __name__ == "__main__":
    main(sys.argv[1:])
