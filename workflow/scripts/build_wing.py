"""Stage 1: the wing, and the part that each edge plays in it."""

from logged import snakemake

from arboreal.discrimination.wing import Wing
from arboreal.graph.building import both_ways
from arboreal.paper.results.storage import write_json, write_table

wing = Wing(**snakemake.params.wing)
write_json(snakemake.output.wing, snakemake.params.wing)
tree = both_ways(wing.sampling_tree)
write_table(
    snakemake.output.edges,
    ["source", "target", "in_sampling_tree", "drawn", "energetic", "proximal"],
    [
        [*e, e in tree, e in wing.free_edges, e == wing.energetic, e[1] == wing.reference]
        for e in both_ways(wing.edges)
    ],
)
