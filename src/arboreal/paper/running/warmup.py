"""Compiles the kernels once, at installation; numba keeps the machine code on disk."""

import arboreal

if __name__ == "__main__":
    triangle = arboreal.Wing("1", "3", ("2", "3"), (("1", "2"), ("1", "3"), ("2", "3")))
    arboreal.screen(triangle, 1000)
    for graph in (triangle.graph, arboreal.complete_graph(50)):
        arboreal.steady_state(graph)
        arboreal.count_trees(graph)
    next(arboreal.tree_batches(triangle.graph))
    arboreal.sample_trees(triangle.graph, 1)
    arboreal.edge_probabilities(triangle.graph)
    arboreal.most_probable_trees(triangle.graph, 2)
