"""Compiles the workflow's kernels once, at installation; numba keeps the machine code on disk."""

import numpy as np

from arboreal.discrimination.asymptotes import Limits
from arboreal.discrimination.filtering import breaks_bounds
from arboreal.discrimination.screening import screen
from arboreal.paper.stand_in import STAND_IN
from arboreal.trees.enumeration import tree_batches
from arboreal.trees.sums import steady_weights

if __name__ == "__main__":
    screen(STAND_IN, 1000)
    breaks_bounds(np.ones((8, 2)), 10.0, 3, 0.0)
    Limits(STAND_IN, 10.0, 0.0).above(2, np.ones((18, 2)), np.ones((8, 2)))
    steady_weights(STAND_IN.graph)
    next(tree_batches(STAND_IN.graph))
