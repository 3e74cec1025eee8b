"""What a workflow script's `main` is given."""

from types import SimpleNamespace
from typing import NamedTuple


class Job(NamedTuple):
    """The rule's own input, output, params and wildcards, by name."""

    input: SimpleNamespace
    output: SimpleNamespace
    params: SimpleNamespace
    wildcards: SimpleNamespace


def flattened(files: dict[str, str | list[str]]) -> list[str]:
    return [
        path for value in files.values() for path in ([value] if isinstance(value, str) else value)
    ]
