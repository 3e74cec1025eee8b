"""The source and config of a study as they go into an archive, free of this machine's paths."""

from typing import Any

import yaml

from arboreal.paper.archive.project import source_files
from arboreal.paper.config.study import Study
from arboreal.paper.running.checked_imports import digest_of

CONFIG = "config/config.yaml"


def portable_project(study: Study) -> dict[str, Any]:
    """`config` is the resolved config's text; `files` maps a name to (path, checksum)."""
    files = source_files()
    own = len(files)
    names = {path: name for name, path in files.items()}

    def adopted(given: str) -> str:
        path = study.resolve(given)
        if path not in names:
            # The file keeps its name, from which a wing's folder takes its own.
            names[path] = f"config/graphs/external/{len(files) - own + 1}/{path.name}"
            while names[path] in files:
                names[path] = names[path].replace("external/", "external/more/", 1)
            files[names[path]] = path
        return names[path]

    config: dict[str, Any] = study.settings.model_dump(mode="json") | {"outdir": "."}
    config["shard_size"] = config["shard_size"] or "auto"
    for key in ("wing", "example_graph", "hopfield_wing", "hopfield_rates"):
        config[key] = adopted(config[key])
    config["sweep"]["wings"] = [adopted(path) for path in config["sweep"]["wings"]]
    del files[CONFIG]
    text = yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True)
    return {
        "config": f"# The config that made this archive. See config/README.md.\n{text}",
        "files": {name: [str(path), digest_of(path)] for name, path in files.items()},
    }
