"""What the plotting scripts share."""

from collections.abc import Callable

from matplotlib.figure import Figure

from arboreal.paper.results.storage import replacing
from arboreal.paper.running.job import Job
from arboreal.plots.style import Style, save


def saves_figure(draw: Callable[[Job, Style], Figure]) -> Callable[[Job], None]:
    def script(job: Job) -> None:
        style = Style(**job.params.style)
        with style.applied():
            figure = draw(job, style)
            for kind, path in vars(job.output).items():
                with replacing(path) as file:
                    save(figure, file, kind)

    return script
