"""A LaTeX macro for each headline number."""

from logged import snakemake

from arboreal.paper.results.markup import latex_number, latex_text
from arboreal.paper.results.storage import FORMAT, read_json, read_table, write_text

SITES = {"1": "One", "2": "Two", "3": "Three", "4": "Four"}


summary, best = read_json(snakemake.input.summary), read_json(snakemake.input.best)["best"] or {}
keys = "samples accepted above_threshold optimal best_exponent threshold alpha proximal trees"
keys += " rejected_above_threshold rejected_optimal"
numbers = {key.title().replace("_", ""): summary[key] for key in keys.split()}
numbers |= {"BestDrive": best.get("m_star"), "BestErrorRatio": best.get("exact_error_ratio")}
for row in read_table(snakemake.input.counts):
    numbers[f"Trees{SITES[row['sites']]}Sites"] = int(row["by_enumeration"])
macros = {name: latex_number(value) for name, value in numbers.items()}
macros["Wing"] = latex_text(summary["wing"])
lines = [f"% Written by arboreal from results/summary.json; format {FORMAT}."]
lines += [rf"\newcommand{{\arboreal{name}}}{{{text}}}" for name, text in macros.items()]
write_text(snakemake.output.macros, "\n".join(lines) + "\n")
