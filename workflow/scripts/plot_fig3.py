"""Stage 6: Fig. 3."""

from matplotlib.figure import Figure

from arboreal.discrimination.wing import Wing
from arboreal.paper.figures import fig3
from arboreal.paper.figures.saving import saves_figure
from arboreal.paper.results.storage import read_json, read_table
from arboreal.paper.running.job import Job
from arboreal.plots.style import Style


@saves_figure
def main(job: Job, style: Style) -> Figure:
    rows = read_table(job.input.histogram)
    bins = [(float(row["lower"]), float(row["upper"]), int(row["count"])) for row in rows]
    return fig3.draw(Wing(**read_json(job.input.wing)), bins, read_json(job.input.summary), style)
