"""Removes the files that match a rule's output or log, and the folders that this empties."""

import os
import re
from contextlib import suppress
from pathlib import Path

from logged import snakemake

from arboreal.paper.results.storage import PARTIAL

results, figures = (Path(snakemake.params.outdir, name) for name in ("results", "figures"))
made = {results / "benchmark.tsv"}
for path in results.rglob("*"):
    whole = re.sub(rf"\.\d+\{PARTIAL}$", "", str(path))
    if any(re.match(pattern, whole) for pattern in snakemake.params.patterns):
        made.add(path)
# A committed figure goes only if it was drawn here.
for record in results.glob("drawn/*.json"):
    made |= {figures / f"{record.stem}.{kind}" for kind in ("pdf", "png")}
# Release 0.1 kept a receipt for each file that it made.
for receipt in results.glob(".receipts/**/*.json"):
    made |= {receipt, results.parent / receipt.relative_to(results / ".receipts").with_suffix("")}
made.update(results.glob(".cards/**/*.json"))

removed = list(filter(Path.is_file, made))
for path in removed:
    path.unlink()
    with suppress(OSError):
        os.removedirs(path.parent)
print(f"Removed {len(removed)} files.")
