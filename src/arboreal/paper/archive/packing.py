"""Packs files into a tar.gz whose bytes depend on their contents alone."""

import gzip
import hashlib
import io
import json
import tarfile
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

import yaml

from arboreal.errors import ArborealError
from arboreal.paper.archive.project import EXECUTABLE
from arboreal.paper.figures.captions import CAPTIONS
from arboreal.paper.results.storage import FORMAT, replacing

CHECKSUMS = "SHA256SUMS"
PROVENANCE = "provenance.json"
MOST_BYTES = 50_000_000
PAPER = "https://doi.org/10.1103/PhysRevE.106.064128"
LICENSE = "https://spdx.org/licenses/MIT"
FIXED_DATE = 946_684_800
# Python's own table of these differs between versions and machines.
MEDIA_TYPES = {
    **{kind: f"application/{kind}" for kind in ("json", "pdf", "toml", "xml", "yaml")},
    **dict.fromkeys(("cff", "yml"), "application/yaml"),
    **dict.fromkeys(("py", "pyi"), "text/x-python"),
    **dict.fromkeys(("gz", "mat", "npy", "npz"), "application/octet-stream"),
    "csv": "text/csv",
    "graphml": "application/graphml+xml",
    "html": "text/html",
    "md": "text/markdown",
    "png": "image/png",
    "tex": "text/x-tex",
    "tsv": "text/tab-separated-values",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def write_archive(path: str, contents: Mapping[str, bytes], origin: Mapping[str, Any]) -> None:
    files = {**contents, PROVENANCE: _json({"format": FORMAT, **origin})}
    files["ro-crate-metadata.json"] = _json(_crate(files, origin))
    sums = (f"{hashlib.sha256(files[name]).hexdigest()}  {name}\n" for name in sorted(files))
    files[CHECKSUMS] = "".join(sums).encode()
    with replacing(path) as file:
        with (
            gzip.GzipFile("", "wb", fileobj=file, mtime=0) as packed,
            tarfile.open(fileobj=packed, mode="w") as tar,
        ):
            for name in sorted(files):
                entry = tarfile.TarInfo(f"arboreal/{name}")
                entry.size, entry.mtime = len(files[name]), FIXED_DATE
                entry.mode = 0o755 if name in EXECUTABLE else 0o644
                tar.addfile(entry, io.BytesIO(files[name]))
        if file.tell() > MOST_BYTES:
            raise ArborealError(
                f"the archive would take {file.tell() / 1e6:.0f} MB, and the limit is 50; lower "
                "most_optimal_sets, or move large files out of the project's folders"
            )


def _json(value: Any) -> bytes:
    return (json.dumps(value, indent=1, ensure_ascii=False) + "\n").encode()


def _authors(work: Mapping[str, Any], label: str) -> list[dict[str, str]]:
    """The authors of an entry in CITATION.cff."""
    return [
        {
            "@id": author.get("orcid", f"#{label}-{number}"),
            "@type": "Organization" if "name" in author else "Person",
            "name": author.get("name")
            or f"{author.get('given-names', '')} {author.get('family-names', '')}".strip(),
        }
        for number, author in enumerate(work["authors"], 1)
    ]


def _crate(files: Mapping[str, bytes], origin: Mapping[str, Any]) -> dict[str, Any]:
    def links(*names: str) -> list[dict[str, str]]:
        return [{"@id": quote(name)} for name in names]

    parts = {
        name: {"@id": quote(name), "@type": "File", "name": name, "contentSize": str(len(data))}
        | {"encodingFormat": MEDIA_TYPES.get(name.rpartition(".")[2], "text/plain")}
        for name, data in sorted(files.items())
    }
    described: dict[str, dict[str, Any]] = {
        f"figures/{figure}.{kind}": {"description": caption.text, "isBasedOn": links(*caption.data)}
        for figure, caption in CAPTIONS.items()
        for kind in ("pdf", "png")
    }
    described["Snakefile"] = {
        "@type": ["File", "SoftwareSourceCode", "ComputationalWorkflow"],
        "programmingLanguage": {"@id": "#snakemake"},
    }
    citation = yaml.load(files["CITATION.cff"], yaml.BaseLoader)
    paper = citation["references"][0]
    ours, theirs = _authors(citation, "author"), _authors(paper, "paper-author")
    described["Snakefile"]["author"] = [{"@id": each["@id"]} for each in ours]
    results = [name for name in parts if name.startswith(("results/", "figures/"))]
    return {
        "@context": "https://w3id.org/ro/crate/1.1/context",
        "@graph": [
            {
                "@id": "ro-crate-metadata.json",
                "@type": "CreativeWork",
                "conformsTo": {"@id": "https://w3id.org/ro/crate/1.1"},
                "about": {"@id": "./"},
            },
            {
                "@id": "./",
                "@type": "Dataset",
                "name": "An independent reproduction of Çetiner & Gunawardena (2022)",
                "description": "Source, config and results. ./reproduce verify recomputes them.",
                "datePublished": origin["date"],
                "author": described["Snakefile"]["author"],
                "license": {"@id": LICENSE},
                "citation": {"@id": PAPER},
                "mainEntity": {"@id": "Snakefile"},
                "mentions": {"@id": "#run"},
                "hasPart": links(*parts),
            },
            {"@id": LICENSE, "@type": "CreativeWork", "name": "MIT License"},
            {
                "@id": PAPER,
                "@type": "ScholarlyArticle",
                "name": paper["title"],
                "author": [{"@id": each["@id"]} for each in theirs],
            },
            *ours,
            *theirs,
            {
                "@id": "#snakemake",
                "@type": "ComputerLanguage",
                "name": "Snakemake",
                "version": origin["versions"]["snakemake"],
            },
            {
                "@id": "#run",
                "@type": "CreateAction",
                "name": "./reproduce",
                "instrument": {"@id": "Snakefile"},
                "object": links("config/config.yaml"),
                "result": links(*results),
            },
            *(part | described.get(name, {}) for name, part in parts.items()),
        ],
    }
