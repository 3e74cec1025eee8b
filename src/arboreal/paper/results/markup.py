"""Numbers and users' text, made safe for Markdown and LaTeX."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}


def markdown_table(records: Sequence[Mapping[str, str]]) -> str:
    def cell(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", " ".join(text.split()))

    rows = [list(records[0]), ["---"] * len(records[0]), *(map(cell, r.values()) for r in records)]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def latex_text(text: str) -> str:
    return re.sub(r"[\\~^#$%&_{}]", lambda match: _LATEX.get(match[0], "\\" + match[0]), text)


def latex_number(value: float | None) -> str:
    if value is None:
        return r"\mbox{none}"
    if isinstance(value, int) and value < 10**15:
        return rf"\ensuremath{{{f'{value:,}'.replace(',', '{,}')}}}"
    digits, _, power = (f"{Decimal(value):.3e}" if value >= 1e15 else f"{value:.4g}").partition("e")
    return rf"\ensuremath{{{digits}" + (rf"\times 10^{{{int(power)}}}}}" if power else "}")
