"""Stage 6: Fig. 1."""

from matplotlib.figure import Figure

from arboreal.paper.figures import fig1
from arboreal.paper.figures.saving import saves_figure
from arboreal.paper.results.storage import read_table
from arboreal.paper.running.job import Job
from arboreal.plots.style import Style


@saves_figure
def main(job: Job, style: Style) -> Figure:
    edges = [(row["source"], row["target"]) for row in read_table(job.input.graph)]
    trees: dict[str, dict[str, list]] = {}
    for row in read_table(job.input.trees):
        tree = trees.setdefault(row["root"], {}).setdefault(row["tree"], [])
        tree.append((row["source"], row["target"]))
    return fig1.draw(edges, {root: list(each.values()) for root, each in trees.items()}, style)
