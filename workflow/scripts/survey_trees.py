"""How the choice of sampling tree moves the tail of the configured wing."""

from dataclasses import replace

from logged import snakemake

from arboreal.discrimination.wing import Wing
from arboreal.paper.atlas.survey import Survey, spelled
from arboreal.paper.results.storage import read_json, write_records
from arboreal.trees.counting import count_trees
from arboreal.trees.distribution import sample_trees
from arboreal.trees.enumeration import spanning_trees

MOST_TREES = 400


wing, survey = Wing(**read_json(snakemake.input.wing)), Survey(**snakemake.params.survey)
few = count_trees(wing.graph) <= MOST_TREES
trees = (
    spanning_trees(wing.graph) if few else sample_trees(wing.graph, MOST_TREES, seed=survey.seed)
)
wings = {frozenset(map(frozenset, wing.sampling_tree)): wing}
for tree in trees:
    wings.setdefault(frozenset(map(frozenset, tree)), replace(wing, tree=tree))
rows = [{"tree": spelled(w.sampling_tree), **survey.fractions(w)} for w in wings.values()]
write_records(snakemake.output.table, rows)
