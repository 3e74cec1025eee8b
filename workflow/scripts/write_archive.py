"""The archive: source, resolved config, results and figures."""

from pathlib import Path

from arboreal.paper.archive.packing import write_archive
from arboreal.paper.running.job import Job


def main(job: Job) -> None:
    project = job.params.project
    contents = {name: Path(path).read_bytes() for name, (path, _) in project["files"].items()}
    contents["config/config.yaml"] = project["config"].encode()
    contents |= {path: Path(path).read_bytes() for path in job.input.results}
    write_archive(job.output.archive, contents, job.params.provenance)
