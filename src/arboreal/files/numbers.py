"""Reads rates as people type them, and refuses those that could mean two things."""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from arboreal.errors import ArborealError

MISSING = {"", "na", "n/a", "nan", "null", "none", "#n/a", "-", "~", ".nan", "<na>"}
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_EXPONENT = r"(?:[eE][+-]?[0-9]{1,9})?"
_FORMS = {
    point: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+)(?:[{point}][0-9]*)?"
        rf"|[{point}][0-9]+){_EXPONENT}"
    )
    for point, group in ((".", ","), (",", "."))
}


def _spelling(cell: str) -> str:
    text = re.sub(r"\s*[×x*·]\s*10\^?([⁻⁺+−-]?[0-9⁰¹²³⁴-⁹]+)$", r"e\1", cell)
    if re.search("[⁰¹²³⁴-⁹]", text.partition("e")[0]):
        return cell
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip()


def _readings(text: str) -> dict[str, Decimal]:
    """The value under each decimal mark that fits."""
    return {
        point: Decimal(re.sub(rf"[^0-9eE+\-{point}]", "", text).replace(",", "."))
        for point, form in _FORMS.items()
        if form.fullmatch(text)
    }


class RateReader:
    """Reads the rates of one file, whose cells together show which decimal mark it uses.

    With `expects_comma` (a table with semicolons), 1,234 needs no further evidence but 1.234 does.
    """

    def __init__(
        self, cells: Iterable[Any], decimal: str | None = None, expects_comma: bool = False
    ) -> None:
        if decimal not in (None, *_FORMS):
            raise ArborealError(f"the decimal mark must be '.' or ',', not {decimal!r}")
        readings = (_readings(_spelling(cell)) for cell in cells if isinstance(cell, str))
        self._forced = decimal
        self._seen = {decimal} if decimal else {next(iter(r)) for r in readings if len(r) == 1}
        self._usual = "," if expects_comma else "."

    def __call__(self, cell: Any) -> float:
        """A rate that is finite and not negative; raises with the cause alone."""
        if cell is None or (isinstance(cell, str) and cell.lower() in MISSING):
            raise ArborealError("the rate is missing; give a number, or 0 for no edge")
        if isinstance(cell, str):
            value: Any = self._parse(cell)
        elif isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool):
            value = cell
        else:
            raise ArborealError(f"the rate is {type(cell).__name__}, not a number; type a number")
        if value != value:
            return self(None)
        if value < 0:
            raise ArborealError(
                f"the rate {cell} is negative; rates are positive, or 0 for no edge"
            )
        if value == math.inf:
            raise ArborealError("the rate is infinite; merge the two states, or give a finite rate")
        if value and not 1e-307 <= value <= 1e308:
            raise ArborealError(f"the rate {cell} is beyond float64; change the unit of time")
        return float(value)

    def _parse(self, cell: str) -> Decimal:
        text = _spelling(cell)
        if re.fullmatch(r"[+-]?\.?(inf|infinity|∞)", text.lower()):
            return Decimal("inf")
        readings = _readings(text)
        if self._forced:
            readings = {mark: v for mark, v in readings.items() if mark == self._forced}
        if not readings:
            hint = "; named rates need --symbolic" if is_name(cell) else "; type a plain number"
            raise ArborealError(f"the rate {cell!r} is not a number{hint}")
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if len(self._seen) == 1:
            return readings[next(iter(self._seen))]
        if self._usual in text and not self._seen:
            return readings[self._usual]
        first, second = (f"{value.normalize():f}" for value in readings.values())
        raise ArborealError(
            f"the rate {cell!r} could be {first} or {second}; say which with --decimal . or "
            "--decimal , (decimal= in Python)"
        )


def is_name(cell: Any) -> bool:
    return (
        isinstance(cell, str)
        and bool(_NAME.fullmatch(cell))
        and cell.lower() not in {*MISSING, "inf", "infinity"}
    )
