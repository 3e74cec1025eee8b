"""Stage 6: Fig. 3."""

from matplotlib.figure import Figure

from arboreal.discrimination.wing import Wing
from arboreal.pipeline.job import Job
from arboreal.pipeline.plotting import saves_figure
from arboreal.pipeline.storage import read_json, read_table
from arboreal.plots import fig3
from arboreal.plots.style import Style


@saves_figure
def main(job: Job, style: Style) -> Figure:
    rows = read_table(job.input.histogram)
    bins = [(float(row["lower"]), float(row["upper"]), int(row["count"])) for row in rows]
    return fig3.draw(Wing(**read_json(job.input.wing)), bins, read_json(job.input.summary), style)
