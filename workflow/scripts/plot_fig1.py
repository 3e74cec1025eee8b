"""Stage 6: Fig. 1."""

from logged import snakemake

from arboreal.paper.figures import fig1
from arboreal.paper.figures.saving import save_figure
from arboreal.paper.results.storage import read_table

edges = [(row["source"], row["target"]) for row in read_table(snakemake.input.graph)]
trees: dict[str, dict[str, list]] = {}
for row in read_table(snakemake.input.trees):
    tree = trees.setdefault(row["root"], {}).setdefault(row["tree"], [])
    tree.append((row["source"], row["target"]))
save_figure(
    snakemake,
    lambda style: fig1.draw(
        edges, {root: list(each.values()) for root, each in trees.items()}, style
    ),
)
