"""Stage 6: the error ratio against the drive."""

from logged import snakemake

from arboreal.paper.figures.saving import save_figure
from arboreal.paper.results.storage import read_table
from arboreal.plots import curves

table, panels = read_table(snakemake.input.curves), {}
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
save_figure(snakemake, lambda style: curves.draw(panels))
