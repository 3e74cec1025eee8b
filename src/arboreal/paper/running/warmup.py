"""Compiles the kernels once, at installation; numba keeps the machine code on disk."""

from arboreal.discrimination.screening import screen
from arboreal.paper.stand_in import STAND_IN
from arboreal.thermo.stationary import steady_state
from arboreal.trees.enumeration import tree_batches

if __name__ == "__main__":
    screen(STAND_IN, 1000)
    steady_state(STAND_IN.graph)
    next(tree_batches(STAND_IN.graph))
