"""Stage 6: Fig. 2."""

from matplotlib.figure import Figure

from arboreal.discrimination.wing import Wing
from arboreal.paper.figures import fig2
from arboreal.paper.figures.saving import saves_figure
from arboreal.paper.results.storage import read_json
from arboreal.paper.running.job import Job
from arboreal.plots.style import Style


@saves_figure
def main(job: Job, style: Style) -> Figure:
    return fig2.draw(Wing(**read_json(job.input.hopfield)["wing"]), style)
