from .discrimination.best import best_exponent as _best_exponent
from .discrimination.butterfly import butterfly as _butterfly
from .discrimination.comb import find_comb as _find_comb
from .discrimination.error_ratio import error_ratio as _error_ratio
from .discrimination.optimisation import optimise as _optimise
from .discrimination.partition import tree_class as _tree_class
from .discrimination.screening import screen as _screen
from .discrimination.wing import Wing as Wing
from .errors import ArborealError as ArborealError
from .errors import GuessWarning as GuessWarning
from .errors import TooLargeError as TooLargeError
from .files.graphs import read_graph as read_graph
from .files.objects import accepts_any_graph as _accepts_any_graph
from .files.objects import as_graph as as_graph
from .files.wings import accepts_any_wing as _accepts_any_wing
from .files.wings import read_wing as read_wing
from .graph import Graph as Graph
from .graph.matrices import laplacian as _laplacian
from .graph.families import complete_graph as complete_graph
from .graph.families import hypercube as hypercube
from .kinetics.cycle_fluxes import cycle_fluxes as _cycle_fluxes
from .kinetics.observing import observer as _observer
from .kinetics.passage import passage as _passage
from .kinetics.scanning import scan as _scan
from .kinetics.sensitivity import sensitivities as _sensitivities
from .paper.archive.project import init_project as init_project
from .plots.results import draw as draw
from .thermo.cycles import cycle_basis as _cycle_basis
from .thermo.cycles import energetically_similar as energetically_similar
from .thermo.cycles import path_entropy as _path_entropy
from .thermo.index import entropy_production_index as _entropy_production_index
from .thermo.paths import path_entropies as _path_entropies
from .thermo.stationary import steady_state as _steady_state
from .thermo.symbolic import symbolic_steady_state as _symbolic_steady_state
from .trees.counting import count_trees as _count_trees
from .trees.distribution import arboreal_distribution as _arboreal_distribution
from .trees.distribution import edge_probabilities as _edge_probabilities
from .trees.distribution import sample_trees as _sample_trees
from .trees.enumeration import spanning_trees as _spanning_trees
from .trees.enumeration import tree_batches as _tree_batches
from .trees.maps import barrier_energies as _barrier_energies
from .trees.maps import minimal_path as minimal_path
from .trees.maps import reroot as reroot
from .trees.maps import tree_energy as tree_energy
from .trees.ranking import most_probable_trees as _most_probable_trees

__version__: str

best_exponent = _accepts_any_wing(_best_exponent)
butterfly = _accepts_any_wing(_butterfly)
find_comb = _accepts_any_wing(_find_comb)
optimise = _accepts_any_wing(_optimise)
screen = _accepts_any_wing(_screen)
tree_class = _accepts_any_wing(_tree_class)
arboreal_distribution = _accepts_any_graph(_arboreal_distribution)
barrier_energies = _accepts_any_graph(_barrier_energies)
count_trees = _accepts_any_graph(_count_trees)
cycle_basis = _accepts_any_graph(_cycle_basis)
edge_probabilities = _accepts_any_graph(_edge_probabilities)
entropy_production_index = _accepts_any_graph(_entropy_production_index)
error_ratio = _accepts_any_graph(_error_ratio)
laplacian = _accepts_any_graph(_laplacian)
most_probable_trees = _accepts_any_graph(_most_probable_trees)
path_entropies = _accepts_any_graph(_path_entropies)
path_entropy = _accepts_any_graph(_path_entropy)
sample_trees = _accepts_any_graph(_sample_trees)
spanning_trees = _accepts_any_graph(_spanning_trees)
steady_state = _accepts_any_graph(_steady_state)
symbolic_steady_state = _accepts_any_graph(_symbolic_steady_state)
tree_batches = _accepts_any_graph(_tree_batches)
cycle_fluxes = _accepts_any_graph(_cycle_fluxes)
observer = _accepts_any_graph(_observer)
passage = _accepts_any_graph(_passage)
scan = _accepts_any_graph(_scan)
sensitivities = _accepts_any_graph(_sensitivities)
