"""Saves a figure, and notices when something else, such as git, has replaced it since."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from arboreal.paper.results.storage import checksum, read_json, replacing, write_json

KINDS = ("pdf", "png")


def save_figure(job: Any, draw: Callable[[Any], Any]) -> None:
    """`job` is a script's `snakemake`, and `draw` makes a figure in a given style."""
    from arboreal.plots.style import Style, save

    style = Style(**job.params.style)
    with style.applied():
        figure = draw(style)
        for kind in KINDS:
            with replacing(job.output[kind]) as file:
                save(figure, file, kind)
    drawn = {kind: checksum(job.output[kind]) for kind in KINDS}
    write_json(job.output.record, drawn | {"replaced": job.params.replaced})


def last_replaced(output: Any) -> int | None:
    """When a figure was last found to be other than as drawn. As a param, it redraws it once."""
    record = {}
    if Path(output.record).is_file():
        record = read_json(output.record)
    for kind in KINDS:
        path = Path(output[kind])
        if path.is_file() and checksum(path) != record.get(kind):
            return path.stat().st_ctime_ns
    return record.get("replaced")
