"""Eq. 30 on the trees that the second stage stores."""

from typing import Any

import numpy as np

from arboreal.discrimination.partition import TreeClass, TreeSummer
from arboreal.discrimination.wing import Wing
from arboreal.paper.results.shards import edge_columns, read_columns


def stored_tree_summer(path: str, wing: Wing, params: Any) -> TreeSummer:
    trees = read_columns(path)
    uses = np.column_stack([trees[name] for name in edge_columns(wing.graph.edges)])
    classes = [TreeClass(*row) for row in trees[list(TreeClass._fields)].tolist()]
    return TreeSummer(wing, uses, classes, params.alpha, params.exponent_range)
