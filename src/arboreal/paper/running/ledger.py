"""Decides which jobs are stale from what files hold, never from their dates or .snakemake/.

A job's key is a hash of its params, its code and the keys of the jobs that feed it. It is stale
unless a receipt with that key vouches for each output. Snakemake learns the verdict through the
job's card, one of its inputs, which is dated now if the job is stale and long ago if it is not.
The card also holds the params for the script, so no text of a user's enters a command line.
"""

import hashlib
import json
import os
import re
import time
from collections.abc import Callable, Iterable
from functools import cache, cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from arboreal.paper.results import layout
from arboreal.paper.results.storage import write_text
from arboreal.paper.running import receipts
from arboreal.paper.running.imports import fingerprint
from arboreal.paper.running.job import flattened
from arboreal.paper.running.launch import plain_errors

LONG_AGO = 86_400


class Ledger:
    """`rules` is Snakemake's object of that name. Only the main process `writes` cards."""

    def __init__(self, rules: Any, scripts: Path, writes: bool) -> None:
        self._rules, self._scripts, self._writes = rules, scripts, writes
        self._script_of: dict[str, str] = {}
        self._describe = cache(self._description)
        self._deal = cache(self._write_card)

    def card(self, rule: str, script: str | None = None) -> Callable[[Any], str]:
        """The input function for a rule's card. The script has the rule's name by default."""
        self._script_of[rule] = f"{script or rule}.py"

        def deal(wildcards: Any) -> str:
            with plain_errors():
                return self._deal(rule, tuple(sorted(wildcards.items())))

        return deal

    def is_current(self, output: str) -> bool:
        return receipts.vouches(output, self._describe(*self._producer(output))["key"])

    def rule_graph(self, outputs: Iterable[str]) -> list[tuple[str, str]]:
        """Which rule feeds which, on the way to these outputs."""
        jobs, links = list(dict.fromkeys(map(self._producer, outputs))), set()
        seen = set(jobs)
        for job in jobs:
            for feeder in map(self._producer, flattened(self._describe(*job)["input"])):
                links.add((feeder[0], job[0]))
                if feeder not in seen:
                    seen.add(feeder)
                    jobs.append(feeder)
        return sorted(links)

    @cached_property
    def _patterns(self) -> list[tuple[str, re.Pattern]]:
        return [
            (rule, re.compile(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>[^/]+)", re.escape(str(pattern)))))
            for rule in self._script_of
            for pattern in getattr(self._rules, rule).output
        ]

    def _producer(self, output: str) -> tuple[str, tuple]:
        for rule, pattern in self._patterns:
            if match := pattern.fullmatch(output):
                return rule, tuple(sorted(match.groupdict().items()))
        raise LookupError(f"no rule makes {output}")

    def _description(self, name: str, wildcards: tuple) -> dict[str, Any]:
        rule, values = getattr(self._rules, name), dict(wildcards)

        def filled(item: Any) -> Any:
            if callable(item):
                return item(SimpleNamespace(**values))
            if isinstance(item, list):
                return [filled(inner) for inner in item]
            return str(item).format(**values) if isinstance(item, str) else item

        card: dict[str, Any] = {
            part: {k: filled(item) for k, item in getattr(rule, part).items() if k != "card"}
            for part in ("input", "output", "params")
        }
        card |= {"wildcards": values, "script": self._script_of[name], "log": filled(rule.log[0])}
        feeders = [
            self._describe(*self._producer(path))["key"] for path in flattened(card["input"])
        ]
        recipe = json.dumps([card, feeders, fingerprint(self._scripts / card["script"])])
        return card | {"key": hashlib.sha256(recipe.encode()).hexdigest()}

    def _write_card(self, rule: str, wildcards: tuple) -> str:
        path = Path(layout.CARDS, *(value for _, value in wildcards), f"{rule}.json")
        if self._writes:
            card, now = self._describe(rule, wildcards), time.time()
            # A missing output is Snakemake's to notice: it may be a dropped intermediate.
            present = [output for output in flattened(card["output"]) if Path(output).exists()]
            stale = not all(receipts.vouches(output, card["key"]) for output in present)
            # Snakemake ignores a newer input whose content it has seen, hence the time inside.
            write_text(path, json.dumps(card | {"stale_at": now if stale else None}))
            if not stale:
                os.utime(path, (LONG_AGO, LONG_AGO))
            for output in present if stale else ():
                if Path(output).stat().st_mtime > now - 2:
                    os.utime(output, (now - 2, now - 2))
        return str(path)
