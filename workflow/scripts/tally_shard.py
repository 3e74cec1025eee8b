"""One shard's counts and best sets: all that the summaries need of it."""

from arboreal.paper.results.layout import shard_bounds
from arboreal.paper.results.shards import read_columns, write_columns
from arboreal.paper.results.storage import write_json
from arboreal.paper.results.tallies import best_first, tally
from arboreal.paper.running.job import Job


def main(job: Job) -> None:
    params, (start, stop) = job.params, shard_bounds(job.wildcards.shard)
    # The stored shard may be longer, from a run with more samples.
    sets, flags = (
        rows[rows["sample"] < stop]
        for rows in map(read_columns, (job.input.accepted, job.input.flags))
    )
    counts = {"samples": stop - start, **tally(sets["exponent"], params.edges, params.proximal)}
    counts["close_calls"] = int(flags["close_call"].sum())
    counts["outside_bounds"] = int(flags["outside_bounds"].sum())
    write_json(job.output.tally, counts)
    best = best_first(sets, max(1, min(counts["optimal"], params.most_optimal_sets)))
    write_columns(job.output.best, {name: best[name] for name in best.dtype.names or ()})
