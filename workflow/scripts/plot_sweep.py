"""Stage 6: the runs of a sweep."""

from matplotlib.figure import Figure

from arboreal.pipeline.job import Job
from arboreal.pipeline.plotting import run_plot
from arboreal.pipeline.storage import read_table
from arboreal.plots import sweep
from arboreal.plots.style import Style


def main(job: Job, style: Style) -> Figure:
    return sweep.draw(read_table(job.input.table))


run_plot(main)
