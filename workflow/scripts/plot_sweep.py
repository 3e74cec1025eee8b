"""Stage 6: the runs of a sweep."""

from matplotlib.figure import Figure

from arboreal.pipeline.job import Job
from arboreal.pipeline.plotting import saves_figure
from arboreal.pipeline.storage import read_table
from arboreal.plots import sweep
from arboreal.plots.style import Style


@saves_figure
def main(job: Job, style: Style) -> Figure:
    return sweep.draw(read_table(job.input.table))
