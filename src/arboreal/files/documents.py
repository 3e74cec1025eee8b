"""Reads YAML and JSON into plain text, lists and mappings that remember their lines.

No scalar is interpreted here, so `01`, `no` and `1e7` stay as they were typed.
"""

import json
import re
from pathlib import Path
from typing import Any

import yaml

from arboreal.errors import ArborealError, TooLargeError
from arboreal.files.text import read_text, tidy

MOST_DEPTH = 40
# Aliases may repeat what is written, but not multiply it without end.
MOST_REPEATED = 100_000


class Text(str):
    line = 0
    quoted = follows_comma = False


class Items(list):
    line = 0


class Fields(dict):
    line = 0


def read_document(path: Path, encoding: str | None = None) -> Any:
    """The document, or None if the file holds only comments."""
    text = read_text(path, encoding)
    if not text.strip():
        raise ArborealError(f"{path}: the file is empty; check that it was saved")
    if path.suffix.lower() == ".json":
        # JSON is YAML but for tabs between tokens and surrogate pairs in strings.
        text = _SURROGATES.sub(lambda pair: json.loads(f'"{pair[0]}"'), text.replace("\t", " "))
    else:
        text = re.sub(r"(?m)[ \t]+$", "", text.replace("\xa0", " "))
    try:
        return _Builder(path, text).build(yaml.parse(text, _LOADER))
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        hint = "indent with spaces, not tabs" if "\t" in text else "check its brackets and indents"
        raise ArborealError(f"{path}, line {line}: {error.problem}; {hint}") from None
    except yaml.YAMLError as error:
        raise ArborealError(f"{path}: {str(error).splitlines()[0]}") from None


def place(path: Path | str, value: Any) -> str:
    line = getattr(value, "line", 0)
    return f"{path}, line {line}" if line else str(path)


def is_null(value: Any) -> bool:
    return value is None or (
        isinstance(value, Text) and not value.quoted and value in ("", "~", "null", "Null", "NULL")
    )


def is_true(value: Any, key: str, path: Path) -> bool:
    answers = dict.fromkeys(("true", "yes", "on", "y", "1"), True)
    answers |= dict.fromkeys(("false", "no", "off", "n", "0"), False)
    if str(value).lower() not in answers:
        raise ArborealError(f"{place(path, value)}: {key} must be true or false")
    return answers[str(value).lower()]


_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_SURROGATES = re.compile(r"(?<!\\)\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w")


class _Builder:
    def __init__(self, path: Path, text: str) -> None:
        self.path, self.text, self.most = path, text, len(text) + MOST_REPEATED
        self.count = 0
        self.anchors: dict[str, tuple[Any, int]] = {}

    def build(self, events: Any) -> Any:
        documents = [
            self.node(next(events), events, 0)
            for event in events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        documents = [document for document in documents if not is_null(document)]
        if len(documents) > 1:
            raise ArborealError(f"{place(self.path, documents[1])}: a second document; keep one")
        return documents[0] if documents else None

    def node(self, event: Any, events: Any, depth: int) -> Any:
        line, before = event.start_mark.line + 1, self.count
        where = f"{self.path}, line {line}"
        alias = isinstance(event, yaml.AliasEvent)
        if alias and event.anchor not in self.anchors:
            raise ArborealError(
                f"{where}: *{event.anchor} refers to itself or to nothing; quote it"
            )
        self.count += self.anchors[event.anchor][1] if alias else 1
        if self.count > self.most or depth > MOST_DEPTH:
            raise TooLargeError(f"{where}: it expands or nests without end; write it out plainly")
        if alias:
            return self.anchors[event.anchor][0]
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = Text(tidy(event.value))
            value.quoted = bool(event.style)
            value.follows_comma = self.text[event.start_mark.index - 1] == ","
        else:
            value = Items()
            while not isinstance(inner := next(events), yaml.CollectionEndEvent):
                value.append(self.node(inner, events, depth + 1))
            if isinstance(event, yaml.MappingStartEvent):
                value = self.mapping(value)
        value.line = line
        if event.anchor:
            self.anchors[event.anchor] = (value, self.count - before)
        return value

    def mapping(self, alternating: Items) -> Fields:
        fields, merged = Fields(), Fields()
        for key, value in zip(alternating[::2], alternating[1::2], strict=True):
            if not isinstance(key, Text):
                raise ArborealError(f"{place(self.path, key)}: a key must be plain text")
            if key in fields:
                raise ArborealError(f"{place(self.path, key)}: {key} is given twice; keep one")
            if key == "<<" and isinstance(value, Fields):
                merged |= value
            else:
                fields[key] = value
        return Fields(merged | fields)
