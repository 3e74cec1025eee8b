"""Stage 6: Fig. 1."""

from matplotlib.figure import Figure

from arboreal.pipeline.job import Job
from arboreal.pipeline.plotting import saves_figure
from arboreal.pipeline.storage import read_table
from arboreal.plots import fig1
from arboreal.plots.style import Style


@saves_figure
def main(job: Job, style: Style) -> Figure:
    edges = [(row["source"], row["target"]) for row in read_table(job.input.graph)]
    trees: dict[str, dict[str, list]] = {}
    for row in read_table(job.input.trees):
        tree = trees.setdefault(row["root"], {}).setdefault(row["tree"], [])
        tree.append((row["source"], row["target"]))
    return fig1.draw(edges, {root: list(each.values()) for root, each in trees.items()}, style)
