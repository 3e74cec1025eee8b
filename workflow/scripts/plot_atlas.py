"""The atlas's figure."""

from matplotlib.figure import Figure

from arboreal.paper.figures import atlas
from arboreal.paper.figures.saving import saves_figure
from arboreal.paper.results.storage import read_table
from arboreal.paper.running.job import Job
from arboreal.plots.style import Style


@saves_figure
def main(job: Job, style: Style) -> Figure:
    survey = job.params.survey
    as_in_paper = [survey[key] for key in ("alpha", "exponent_range", "threshold")] == [
        10,
        [-3, 3],
        1.4,
    ]
    tables = read_table(job.input.wings), read_table(job.input.trees)
    return atlas.draw(*tables, job.params.name, survey["threshold"], survey["samples"], as_in_paper)
