"""Stage 6: the error ratio against the drive."""

from matplotlib.figure import Figure

from arboreal.paper.figures.saving import saves_figure
from arboreal.paper.results.storage import read_table
from arboreal.paper.running.job import Job
from arboreal.plots import curves
from arboreal.plots.style import Style


@saves_figure
def main(job: Job, style: Style) -> Figure:
    table, panels = read_table(job.input.curves), {}
    for name, title in {"hopfield": "Hopfield's graph", "best": "Best sampled set"}.items():
        if rows := [row for row in table if row["curve"] == name]:
            points = [(float(row["m"]), float(row["error_ratio"])) for row in rows]
            lowest = [p for p, row in zip(points, rows, strict=True) if row["is_minimum"] == "True"]
            panels[title] = curves.Curve(
                [m for m, _ in points],
                [ratio for _, ratio in points],
                lowest[0] if lowest else None,
                float(rows[0]["equilibrium"]),
                int(rows[0]["proximal"]),
            )
    return curves.draw(panels)
