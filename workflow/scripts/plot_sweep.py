"""Stage 6: the runs of a sweep."""

from matplotlib.figure import Figure

from arboreal.paper.figures import sweep
from arboreal.paper.figures.saving import saves_figure
from arboreal.paper.results.storage import read_table
from arboreal.paper.running.job import Job
from arboreal.plots.style import Style


@saves_figure
def main(job: Job, style: Style) -> Figure:
    return sweep.draw(read_table(job.input.table))
