"""Compiles the workflow's kernels once, at installation; numba keeps the machine code on disk."""

from arboreal.discrimination.sampling import Sampler
from arboreal.graph.families import hypercube
from arboreal.paper.stages.coefficients import method_for
from arboreal.paper.stages.filtering import sift
from arboreal.paper.stages.runs import Run
from arboreal.paper.stand_in import STAND_IN
from arboreal.trees.enumeration import tree_batches

SETS = 1000


def compile_kernels() -> None:
    """Takes a few sets through stages 3 to 5, and starts on the trees of a large graph."""
    run = Run("stand-in", alpha=10.0, exponent_range=(-3.0, 3.0), seed=1, method="elimination")
    method = method_for(STAND_IN, run, trees_file=None)
    rates = Sampler(STAND_IN, run.seed, run.exponent_range).draw(0, SETS)
    sift(STAND_IN, run, method.error, first=0, batches=[(rates, method(rates))])
    next(tree_batches(hypercube(4)))


if __name__ == "__main__":
    compile_kernels()
