"""Merges config files and overrides, and explains the first thing wrong with them."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, ValidationError

from arboreal.errors import ArborealError
from arboreal.files.documents import Fields, is_null, place, read_document
from arboreal.files.wings import unknown_key
from arboreal.paper.config.settings import FORMAT, Settings
from arboreal.paper.results.storage import write_text


def read_config(path: Path) -> Fields:
    document = read_document(path)
    if document is None:
        return Fields()
    if not isinstance(document, Fields):
        raise ArborealError(f"{path}: a config is a list of lines such as samples: 1e6")
    return document


def load_settings(
    files: Sequence[Path], overrides: Mapping[str, Any], merged: Mapping[str, Any] | None = None
) -> Settings:
    """Later files win, and `overrides` last. Sections merge; lists are replaced.

    If Snakemake has `merged` them already, they serve only to say where a bad value is.
    """
    values: dict[str, Any] = {}
    origins: dict[tuple, str] = defaultdict(lambda: "config")
    for origin, layer in [*((path, read_config(path)) for path in files), ("--config", overrides)]:
        for key, value in layer.items():
            origins[(key,)] = place(origin, key)  # type: ignore[arg-type]
            if isinstance(value, Mapping):
                origins |= {(key, inner): place(origin, inner) for inner in value}  # type: ignore[arg-type]
                earlier = values.get(key)
                value = {**(earlier if isinstance(earlier, dict) else {}), **value}
            values[str(key)] = None if is_null(value) else value
    # Snakemake keeps a key of its own in the config.
    merged = {k: v for k, v in (values if merged is None else merged).items() if k != "pathvars"}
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


def snakemake_misreads(path: Path) -> bool:
    """Snakemake knows only UTF-8, and takes 010 for 8."""
    try:
        theirs = yaml.load(path.read_text("utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except (OSError, ValueError, yaml.YAMLError):
        return True
    return not _agree(read_config(path), theirs)


def readable_by_snakemake(path: Path, outdir: Path) -> Path:
    """The file itself if Snakemake can read it, and otherwise a copy that it can."""
    if not snakemake_misreads(path):
        return path
    text = json.dumps(read_config(path))
    copy = outdir / f".snakemake/configs/{hashlib.sha256(text.encode()).hexdigest()[:16]}.json"
    write_text(copy, text)
    return copy


def _agree(text: Any, value: Any) -> bool:
    if isinstance(text, dict):
        same_keys = isinstance(value, dict) and list(text) == list(value)
        return same_keys and _agree(list(text.values()), list(value.values()))
    if isinstance(text, list):
        return isinstance(value, list) and len(text) == len(value) and all(map(_agree, text, value))
    if type(value) in (int, float):
        return not re.match(r"[+-]?0[0-9_xb]|.*:", text)
    return not isinstance(value, str) or text == value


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
