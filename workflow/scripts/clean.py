"""Removes the files that match a rule's output or log, and the folders that this empties."""

import os
import re
from contextlib import suppress
from pathlib import Path

from logged import snakemake

from arboreal.paper.figures.saving import KINDS
from arboreal.paper.results.storage import finished_name

outdir = Path(snakemake.params.outdir)
results = outdir / "results"
made = {results / "benchmark.tsv"}
for path in results.rglob("*"):
    name = finished_name(path)
    if any(re.match(pattern, name) for pattern in snakemake.params.patterns):
        made.add(path)

# A committed figure goes only if it was drawn here.
for record in results.glob("drawn/*.json"):
    made.update(outdir / "figures" / f"{record.stem}.{kind}" for kind in KINDS)

# Release 0.1 kept a receipt, named after it, for each file that it made.
receipts = results / ".receipts"
for receipt in receipts.glob("**/*.json"):
    made.add(receipt)
    made.add(outdir / receipt.relative_to(receipts).with_suffix(""))
made.update(results.glob(".cards/**/*.json"))

removed = [path for path in made if path.is_file()]
for path in removed:
    path.unlink()
    with suppress(OSError):  # the folder still holds something
        os.removedirs(path.parent)
print(f"Removed {len(removed)} files.")
