"""Stage 1: the graph of Fig. 1."""

from arboreal.pipeline.job import Job
from arboreal.pipeline.storage import write_table


def main(job: Job) -> None:
    write_table(job.output.graph, ["source", "target", "rate"], job.params.edges)
