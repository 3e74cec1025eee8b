"""The atlas's figure."""

from matplotlib.figure import Figure

from arboreal.pipeline.job import Job
from arboreal.pipeline.plotting import saves_figure
from arboreal.pipeline.storage import read_table
from arboreal.plots import atlas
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
