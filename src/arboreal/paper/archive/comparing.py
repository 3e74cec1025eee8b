"""Compares two versions of a result, forgiving only what another machine may do differently."""

import base64
import io
import json
import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image
from scipy.ndimage import maximum_filter, minimum_filter

from arboreal.paper.results.storage import read_table

TOLERANCE = 1e-9
# The minimum is flat, so m* is less sharply defined than ε(m*).
DRIVE_TOLERANCE = 1e-6
DRIVES = {"m_star", "m"}
# Of 255. Moving a thin line by part of a pixel changes its darkest shade by about this much.
SHADES = 64
PDF_DPI = 300
_NUMBER = re.compile(r"(\d+(?:\.\d+)?(?:e[+-]?\d+)?)")
_EMBEDDED = re.compile(r"(?<=data:image/png;base64,)[\w+/=]+")


def differences(archived: Path, recomputed: Path) -> Iterator[str]:
    if not (archived.is_file() and recomputed.is_file()):
        yield "as a whole: only one of the two runs has it"
        return
    try:
        old, new = _values(archived), _values(recomputed)
        pictures = list(zip(_pictures(archived), _pictures(recomputed), strict=True))
    except (ValueError, AttributeError, OSError, pypdfium2.PdfiumError) as error:
        yield f"as a whole: it cannot be read, or has other parts ({error})"
        return
    for number, pair in enumerate(pictures, 1):
        if not _look_alike(*pair):
            yield f"picture {number}: it does not look like the one that was computed"
    for place in old | new:
        field = place.rpartition(" ")[2]
        if not _agree(old.get(place, "nothing"), new.get(place, "nothing"), field):
            yield f"{place}: {old.get(place)} is archived, but {new.get(place)} was computed"


def _values(path: Path) -> dict[str, str]:
    if path.suffix == ".tsv":
        rows = enumerate(read_table(path), 2)
        return {f"line {n}, {key}": cell for n, row in rows for key, cell in row.items()}
    if path.suffix == ".json":
        return dict(_leaves(json.loads(path.read_bytes()), "key"))
    if path.suffix in (".png", ".pdf"):
        return {}
    lines = _EMBEDDED.sub("", path.read_text("utf-8")).splitlines()
    return {f"line {n}": line for n, line in enumerate(lines, 1)}


def _pictures(path: Path) -> list[Image.Image]:
    if path.suffix == ".pdf":
        return [page.render(PDF_DPI / 72).to_pil() for page in pypdfium2.PdfDocument(path)]
    if path.suffix == ".html":
        embedded = _EMBEDDED.findall(path.read_text("utf-8"))
        return [Image.open(io.BytesIO(base64.b64decode(data))).copy() for data in embedded]
    return [Image.open(path).copy()] if path.suffix == ".png" else []


def _look_alike(first: Image.Image, second: Image.Image) -> bool:
    """Each pixel is within a few shades of those around the same place in the other picture."""
    a, b = (np.asarray(image.convert("RGBA"), np.int16) for image in (first, second))
    around = (3, 3, 1)
    return a.shape == b.shape and (
        np.array_equal(a, b)
        or not any(
            (x > maximum_filter(y, around) + SHADES).any()
            or (x < minimum_filter(y, around) - SHADES).any()
            for x, y in ((a, b), (b, a))
        )
    )


def _leaves(value: object, place: str) -> Iterator[tuple[str, str]]:
    if not isinstance(value, dict | list):
        yield place, str(value)
        return
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        yield from _leaves(inner, f"{place} {key}")


def _agree(old: str, new: str, field: str) -> bool:
    """Words and whole numbers must be equal, and other numbers close."""
    tolerance = DRIVE_TOLERANCE if field in DRIVES else TOLERANCE
    before, after = _NUMBER.split(old), _NUMBER.split(new)
    return before[::2] == after[::2] and all(
        a == b or (not a.isdigit() and math.isclose(float(a), float(b), rel_tol=tolerance))
        for a, b in zip(before[1::2], after[1::2], strict=True)
    )
