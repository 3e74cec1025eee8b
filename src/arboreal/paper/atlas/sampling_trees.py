"""A wing under each choice of the tree on which both rates are drawn."""

from dataclasses import replace

from arboreal.discrimination.wing import Wing
from arboreal.trees.counting import count_trees
from arboreal.trees.distribution import sample_trees
from arboreal.trees.enumeration import spanning_trees

MOST_TREES = 400


def under_each_tree(wing: Wing, seed: int, most: int = MOST_TREES) -> tuple[list[Wing], bool]:
    """The wing itself comes first. Also whether these are all its trees, and not a sample."""
    few = count_trees(wing.graph) <= most
    trees = spanning_trees(wing.graph) if few else sample_trees(wing.graph, most, seed=seed)
    wings = {frozenset(map(frozenset, wing.sampling_tree)): wing}
    for tree in trees:
        wings.setdefault(frozenset(map(frozenset, tree)), replace(wing, tree=tree))
    return list(wings.values()), few
