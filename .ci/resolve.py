"""Asks uv whether the lock installs, without a compiler, on each platform that we claim."""

import os
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "workflow"))

from bootstrap.installing import ONLY_WHEELS  # noqa: E402
from bootstrap.platforms import MACHINES, OLDEST_GLIBC, OLDEST_MACOS, PYTHONS  # noqa: E402


def platforms_as_uv_names_them() -> list[str]:
    glibc = OLDEST_GLIBC.replace(".", "_")
    linux = [f"{machine}-manylinux_{glibc}" for machine in MACHINES["Linux"]]
    macos = [f"{machine}-apple-darwin" for machine in MACHINES["Darwin"]]
    return linux + [name.replace("arm64", "aarch64") for name in macos]


def resolves(platform: str, python: str) -> bool:
    """With hashes required, uv also fails if a dependency is missing from the lock."""
    command = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--dry-run", *ONLY_WHEELS]
    command += ["--require-hashes", "-r", "requirements.lock"]
    command += ["--python-platform", platform, "--python-version", python]
    variables = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    with tempfile.TemporaryDirectory() as empty:
        return subprocess.call([*command, "--target", empty], cwd=ROOT, env=variables) == 0


if __name__ == "__main__":
    for platform, python in product(platforms_as_uv_names_them(), PYTHONS):
        if not resolves(platform, python):
            sys.exit(f"Error: the lock does not install on {platform} with Python {python}")
        print(f"The lock resolves on {platform} with Python {python}.")
