"""What the plotting scripts share."""

from collections.abc import Callable

from matplotlib.figure import Figure

from arboreal.pipeline.job import Job, run
from arboreal.pipeline.storage import replacing
from arboreal.plots.style import Style, save


def run_plot(draw: Callable[[Job, Style], Figure]) -> None:
    def script(job: Job) -> None:
        style = Style(**job.params.style)
        with style.applied():
            figure = draw(job, style)
            for kind, path in vars(job.output).items():
                with replacing(path) as file:
                    save(figure, file, kind)

    run(script)
