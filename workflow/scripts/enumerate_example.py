"""Stage 2: the trees of Fig. 1 at its first vertex, and their images under Φ at vertex 4."""

from logged import snakemake

from arboreal.graph.building import from_rates
from arboreal.paper.results.storage import read_table, write_table
from arboreal.trees.enumeration import spanning_trees
from arboreal.trees.maps import reroot

rows = read_table(snakemake.input.graph)
graph = from_rates(((row["source"], row["target"]), float(row["rate"])) for row in rows)
first = graph.vertices[0]
other = "4" if "4" in graph.vertices[1:] else graph.vertices[-1]
write_table(
    snakemake.output.trees,
    ["tree", "root", "source", "target"],
    [
        [number, root, *edge]
        for number, tree in enumerate(spanning_trees(graph, first), 1)
        for root in (first, other)
        for edge in reroot(tree, root)
    ],
)
