"""Stage 2: the trees of the hypercubes, by determinant and by listing every one."""

from logged import snakemake

from arboreal.graph.families import hypercube
from arboreal.paper.results.storage import write_table
from arboreal.trees.counting import count_trees
from arboreal.trees.enumeration import tree_batches

cubes = {sites: hypercube(sites) for sites in snakemake.params.sites}
write_table(
    snakemake.output.counts,
    ["sites", "by_determinant", "by_enumeration"],
    [[k, count_trees(cube), sum(map(len, tree_batches(cube)))] for k, cube in cubes.items()],
)
