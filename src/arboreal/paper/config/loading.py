"""Merges config files and overrides, and explains the first thing wrong with them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from arboreal.errors import ArborealError
from arboreal.files.documents import Fields, is_null, place, read_document
from arboreal.files.wings import unknown_key
from arboreal.paper.config.settings import FORMAT, Settings


def read_config(path: Path) -> Fields:
    document = read_document(path)
    if document is None:
        return Fields()
    if not isinstance(document, Fields):
        raise ArborealError(f"{path}: a config is a list of lines such as samples: 1e6")
    return document


def load_settings(files: Sequence[Path], overrides: Mapping[str, Any]) -> Settings:
    """Later files win, and `overrides` last. Sections merge; lists are replaced."""
    merged: dict[str, Any] = {}
    origins: dict[tuple, str] = {}
    for origin, layer in [*((path, read_config(path)) for path in files), ("--config", overrides)]:
        for key, value in layer.items():
            origins[(key,)] = place(origin, key)  # type: ignore[arg-type]
            if isinstance(value, Mapping):
                origins |= {(key, inner): place(origin, inner) for inner in value}  # type: ignore[arg-type]
                earlier = merged.get(key)
                value = {**(earlier if isinstance(earlier, dict) else {}), **value}
            merged[str(key)] = None if is_null(value) else value
    if str(merged.get("format", FORMAT)) != str(FORMAT):
        raise ArborealError(
            f"{origins['format',]}: this release reads config format {FORMAT}; upgrade arboreal"
        )
    try:
        return Settings.model_validate(merged)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        keys = tuple(key for key in error["loc"] if isinstance(key, str))
        where = origins.get(keys) or origins[keys[:1]]
        raise ArborealError(f"{where}: {_explanation(error, keys)}") from None


def _explanation(error: Any, keys: tuple[str, ...]) -> str:
    if error["type"] == "extra_forbidden":
        section: type[BaseModel] = (
            Settings if len(keys) == 1 else type(getattr(Settings(), keys[0]))
        )
        return unknown_key(keys[-1], tuple(section.model_fields))
    if error["type"] == "value_error":
        return f"{'.'.join(keys)}: {error['ctx']['error']}"
    needed = error["msg"].replace("Input should", "it must")
    if error["type"] == "model_type":
        needed = "it must be a section of keys"
    return f"{'.'.join(keys)}: {needed}, not {error['input']!r}; see config/README.md"
