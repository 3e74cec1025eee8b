"""Stage 1: Hopfield's wing, with the rates of its free edges."""

from arboreal.paper.results.storage import write_json
from arboreal.paper.running.job import Job


def main(job: Job) -> None:
    write_json(job.output.hopfield, job.params.hopfield)
