"""Stage 2: the wing's trees, rooted at the reference, each with its class."""

import numpy as np
from logged import snakemake

from arboreal.discrimination.partition import TreeClass, tree_class
from arboreal.discrimination.wing import Wing
from arboreal.paper.results.shards import edge_columns, write_columns
from arboreal.paper.results.storage import read_json, write_json
from arboreal.trees.counting import count_trees
from arboreal.trees.enumeration import named_trees, tree_batches

wing = Wing(**read_json(snakemake.input.wing))
graph, count = wing.graph, count_trees(wing.graph)
listed = count <= snakemake.params.most_trees
trees = np.concatenate(list(tree_batches(graph))) if listed else np.empty((0, len(graph)), int)
classes = np.array([tree_class(wing, tree) for tree in named_trees(graph, trees)], np.int16)
columns = dict(zip(TreeClass._fields, classes.reshape(-1, 3).T, strict=True))
for name, (source, target) in zip(edge_columns(graph.edges), graph.pairs, strict=True):
    columns[name] = trees[:, source] == target
write_columns(snakemake.output.trees, columns)
write_json(snakemake.output.count_file, {"count": count, "listed": len(trees)})
