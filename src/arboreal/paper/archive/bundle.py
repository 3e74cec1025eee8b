"""The build hook that puts the workflow into a wheel, for `arboreal init`."""

import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BundleProject(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        sys.path.insert(0, str(Path(self.root, "src")))
        from arboreal.paper.archive.project import BUNDLE, source_files

        for name, path in source_files().items():
            if not name.startswith("src/"):
                build_data["force_include"][str(path)] = f"arboreal/{BUNDLE.name}/{name}"
