"""Numbers and users' text, made safe for Markdown and LaTeX."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

_MARKDOWN_SPECIAL = re.compile(r"([\\`*_\[\]<>|$&~])")
_LATEX_ESCAPES = str.maketrans(
    {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {character: "\\" + character for character in "#$%&_{}"}
)
# A count with more digits than this is easier to read as a power of ten.
LARGEST_IN_FULL = 10**15


def markdown_table(records: Sequence[Mapping[str, str]]) -> str:
    columns = list(records[0])
    rows = [columns, ["---"] * len(columns)]
    for record in records:
        rows.append([_markdown_cell(text) for text in record.values()])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _markdown_cell(text: str) -> str:
    on_one_line = " ".join(text.split())
    return _MARKDOWN_SPECIAL.sub(r"\\\1", on_one_line)


def latex_text(text: str) -> str:
    return text.translate(_LATEX_ESCAPES)


def latex_number(value: float | None) -> str:
    """A count in full, and any other number to four figures."""
    if value is None:
        return r"\mbox{none}"
    if value >= LARGEST_IN_FULL:
        # As a decimal, because a count of trees may be past the range of a float.
        formula = _with_power_of_ten(f"{Decimal(value):.3e}")
    elif isinstance(value, int):
        # In braces, a comma gets no space after it.
        formula = f"{value:,}".replace(",", "{,}")
    else:
        formula = _with_power_of_ten(f"{value:.4g}")
    return r"\ensuremath{" + formula + "}"


def _with_power_of_ten(number: str) -> str:
    digits, _, power = number.partition("e")
    if not power:
        return digits
    return rf"{digits}\times 10^{{{int(power)}}}"
