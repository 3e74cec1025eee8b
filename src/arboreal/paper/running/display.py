"""A logger plugin for Snakemake: progress by stage, and the cause of a failure."""

import logging
import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

STAGES = {
    "1 graph construction": "build_.*",
    "2 tree enumeration": "enumerate_.*|count_hypercubes",
    "3 rate sampling": "sample_rates",
    "4 coefficients": ".*_coefficients",
    "5 inequality filtering": "filter_sets|tally_shard",
    "3-5 in memory": "screen_shard",
    "6 plotting": "plot_.*",
    "atlas": "survey_.*|tabulate_atlas",
    "summaries and the rest": ".*",
}
MOST_LOG_LINES = 18
BAR = "{desc:24}{bar:24} {n}/{total}"


def stage_of(rule: str) -> str:
    return next(stage for stage, rules in STAGES.items() if re.fullmatch(rules, rule))


class LogHandler(LogHandlerBase):
    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False

    def __post_init__(self) -> None:
        self.planned: Counter[str] = Counter()
        self.done: Counter[str] = Counter()
        self.stages: dict[int, str] = {}
        self.bars: dict[str, Any] = {}
        self.failures: list[str] = []
        self.errors: list[str] = []
        self.closing: list[str] = []

    def emit(self, record: Any) -> None:
        event, message = getattr(record, "event", None), record.getMessage()
        if event == LogEvent.RUN_INFO:
            self.plan(getattr(record, "stats", {}))
        elif event == LogEvent.JOB_INFO:
            self.stages[record.jobid] = stage_of(record.rule_name)
        elif event == LogEvent.JOB_FINISHED:
            self.advance(self.stages[record.job_id])
        elif event == LogEvent.JOB_ERROR:
            self.failures += [_cause(record.rule_name, log) for log in _written(record.log)]
            self.errors.append(f"rule {record.rule_name} failed")
        elif record.levelno >= logging.ERROR:
            self.errors.append(re.sub(r"\AWorkflowError.*:\n|\n  File .*", "", message).strip())
        elif record.levelno >= logging.WARNING or message.startswith("Complete log"):
            self.closing.append(message.replace("Complete log(s)", "Full log"))

    def plan(self, jobs: dict[str, int]) -> None:
        for rule in jobs.keys() - {"total"}:
            self.planned[stage_of(rule)] += jobs[rule]
        if sys.stderr.isatty():
            from tqdm import tqdm

            for stage in filter(self.planned.get, STAGES):
                self.bars[stage] = tqdm(
                    None, stage, self.planned[stage], bar_format=BAR, mininterval=0
                )

    def advance(self, stage: str) -> None:
        self.done[stage] += 1
        if stage in self.bars:
            self.bars[stage].update()
        elif self.done[stage] == self.planned[stage]:
            print(f"{stage:24}{self.done[stage]}/{self.planned[stage]}", file=sys.stderr)

    def close(self) -> None:
        for bar in self.bars.values():
            bar.close()
        # Snakemake's account of a failure adds nothing to that of the job's own log.
        errors = [f"Error: {error}" for error in dict.fromkeys(self.errors)]
        for line in (self.failures[:1] or errors[:2]) + self.closing:
            print(line, file=sys.stderr)
        self.__post_init__()


def _written(logs: list[str]) -> list[Path]:
    paths = (Path(log.removesuffix(" (in storage)")).absolute() for log in logs)
    return [path for path in paths if path.is_file() and path.stat().st_size]


def _cause(rule: str, log: Path) -> str:
    lines = log.read_text("utf-8", "replace").splitlines()[-MOST_LOG_LINES:]
    return "\n".join([f"Rule {rule} failed:", *lines, f"Its log: {log}"])
