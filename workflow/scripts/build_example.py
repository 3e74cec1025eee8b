"""Stage 1: the graph of Fig. 1."""

from arboreal.paper.results.storage import write_table
from arboreal.paper.running.job import Job


def main(job: Job) -> None:
    write_table(job.output.graph, ["source", "target", "rate"], job.params.edges)
