"""Stage 1: the wing, and the part that each edge plays in it."""

from arboreal.discrimination.wing import Wing
from arboreal.graph import both_ways
from arboreal.paper.results.storage import write_json, write_table
from arboreal.paper.running.job import Job


def main(job: Job) -> None:
    wing = Wing(**job.params.wing)
    write_json(job.output.wing, job.params.wing)
    tree = both_ways(wing.sampling_tree)
    write_table(
        job.output.edges,
        ["source", "target", "in_sampling_tree", "drawn", "energetic", "proximal"],
        [
            [*e, e in tree, e in wing.free_edges, e == wing.energetic, e[1] == wing.reference]
            for e in both_ways(wing.edges)
        ],
    )
