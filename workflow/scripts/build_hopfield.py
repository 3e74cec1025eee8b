"""Stage 1: Hopfield's wing, with the rates of its free edges."""

from arboreal.pipeline.job import Job
from arboreal.pipeline.storage import write_json


def main(job: Job) -> None:
    write_json(job.output.hopfield, job.params.hopfield)
