"""The archive: source, resolved config, results and figures."""

from pathlib import Path

from logged import snakemake

from arboreal.errors import ArborealError
from arboreal.paper.archive.packing import write_archive

project, results = snakemake.params.project, Path(snakemake.output.archive).parent
contents = {"config/config.yaml": project["config"].encode()}
for name, (path, _) in project["files"].items():
    if Path(path).stat().st_ctime > snakemake.params.started:
        raise ArborealError(f"{name} changed during this run, so nothing is packed; run again")
    contents[name] = Path(path).read_bytes()
for path in map(Path, snakemake.input.results + snakemake.input.wings + snakemake.input.swept):
    contents[f"results/{path.relative_to(results)}"] = path.read_bytes()
for path in map(Path, snakemake.input.figures):
    contents[f"figures/{path.name}"] = path.read_bytes()
write_archive(snakemake.output.archive, contents, snakemake.params.provenance)
