"""Steady states, spanning trees and Hopfield discrimination on Markov graphs.

An independent implementation of Çetiner & Gunawardena, Phys. Rev. E 106, 064128 (2022).
The names in `__all__` are the public API. Each loads on first use, which keeps start-up quick.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_MODULES = {
    "errors": ["ArborealError", "GuessWarning", "TooLargeError"],
    "graph": ["Graph", "laplacian"],
    "families": ["complete_graph", "hypercube"],
    "files.graphs": ["read_graph"],
    "files.objects": ["as_graph"],
    "files.wings": ["read_wing"],
    "thermo.stationary": ["steady_state"],
    "thermo.symbolic": ["symbolic_steady_state"],
    "thermo.cycles": ["cycle_basis", "energetically_similar", "path_entropy"],
    "thermo.paths": ["path_entropies"],
    "thermo.index": ["entropy_production_index"],
    "trees.counting": ["count_trees"],
    "trees.enumeration": ["spanning_trees", "tree_batches"],
    "trees.maps": ["barrier_energies", "minimal_path", "reroot", "tree_energy"],
    "trees.distribution": ["arboreal_distribution", "edge_probabilities", "sample_trees"],
    "trees.ranking": ["most_probable_trees"],
    "discrimination.wing": ["Wing"],
    "discrimination.butterfly": ["butterfly"],
    "discrimination.partition": ["tree_class"],
    "discrimination.error_ratio": ["error_ratio"],
    "discrimination.screening": ["screen"],
    "discrimination.optimisation": ["optimise"],
    "discrimination.comb": ["find_comb"],
    "pipeline.project": ["init_project"],
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'arboreal' has no attribute {name!r}")
    return getattr(import_module(f"arboreal.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
