"""Reads rates as people type them, and refuses those that could mean two things."""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from arboreal.errors import ArborealError, TooLargeError, note
from arboreal.graph.expressions import Expression, constant
from arboreal.graph.notation import from_sympy
from arboreal.graph.parsing import MOST_CHARACTERS, NAME, parse
from arboreal.graph.scheme import evaluate_decimal, rate_as_float

MISSING = {"", "na", "n/a", "nan", "null", "none", "#n/a", "-", "~", ".nan", "<na>"}
_EXPONENT = r"(?:[eE][+-]?[0-9]{1,9})?"
_FORMS = {
    point: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+)(?:[{point}][0-9]*)?"
        rf"|[{point}][0-9]+){_EXPONENT}"
    )
    for point, group in ((".", ","), (",", "."))
}

# Most cells are like this, and mean the same under either decimal mark.
_PLAIN = re.compile(
    r"(?:[0-9]{1,15}|[0-9]{0,20}\.(?:[0-9]{0,2}|[0-9]{4,40})|0\.[0-9]{3})(?:[eE][+-]?[0-9]{1,2})?"
)
# A power of ten that lost its superscript when it was copied: 5×10-3, or 5×103.
_FLATTENED = re.compile(r"[0-9.,]+\s*(?:[×x·]\s*10\+?[1-9][0-9]?|\*\s*10[−-][0-9]+)")
_DATE = re.compile(
    r"[0-9]{4}([-/])[0-9]{1,2}\1[0-9]{1,2}|[0-9]{1,2}([-/])[0-9]{1,2}\2(?:19|20)[0-9]{2}"
)
_NUMBER_WITHIN = re.compile(r"(?<![\w.])[0-9]+(?:[.,][0-9]+)+")


class Uncomputed(str):
    """A spreadsheet's formula whose value was never stored."""


def _spelling(cell: str) -> str:
    power = r"(?:\s*[×x*·]\s*10(?:\^([+−-]?[0-9]+)|([⁻⁺]?[⁰¹²³⁴-⁹]+))|\s*[×x·]\s*10([−-][0-9]+))$"
    text = re.sub(power, lambda match: f"e{match[match.lastindex or 0]}", cell)
    if re.search("[⁰¹²³⁴-⁹]", text.partition("e")[0]) or re.search(
        "[eE].*[eE]|[0-9][⁰¹²³⁴-⁹]", text
    ):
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
        self._cells, self._forced = list(cells), decimal
        self._usual = "," if expects_comma else "."
        self.symbols: dict[str, Any] = {}

    @cached_property
    def _seen(self) -> set[str]:
        """The decimal marks that some cell must be using."""
        if self._forced:
            return {self._forced}
        texts = {cell for cell in self._cells if isinstance(cell, str)}
        texts |= {
            n
            for text in texts
            if "(" not in text and not _readings(_spelling(text))
            for n in _NUMBER_WITHIN.findall(text)
        }
        return {next(iter(r)) for text in texts if len(r := _readings(_spelling(text))) == 1}

    def __call__(self, cell: Any) -> float | Expression:
        """A rate that is finite and not negative, or a formula; raises with the cause alone."""
        if type(cell) is str and self._forced != "," and _PLAIN.fullmatch(cell):
            with suppress(ValueError):
                if len(cell) <= 15:
                    return float(cell)
        value = self._read(cell)
        if isinstance(value, Expression):
            if not value.names():
                rate_as_float(evaluate_decimal(value, {}, f"the rate {cell}"), cell)
            return value
        rounded = rate_as_float(value, cell)
        if isinstance(value, float | np.floating) or value == Decimal(repr(rounded)):
            return rounded
        return self.expression(cell)

    def signed(self, cell: Any) -> float | Expression:
        """The same, but it may be negative."""
        value = self._read(cell)
        return (
            value
            if isinstance(value, Expression)
            else math.copysign(rate_as_float(abs(value), cell), value)
        )

    def expression(self, cell: Any) -> Expression:
        """A parameter's value."""
        value = self._read(cell)
        if isinstance(value, Expression):
            return value
        if abs(value) == math.inf:
            raise ArborealError("it is infinite; give a finite number")
        if isinstance(value, Fraction):
            size = Expression("/", (constant(abs(value.numerator)), constant(value.denominator)))
        else:
            size = constant(str(value).lstrip("-"))
        return Expression("negative", (size,)) if value < 0 else size

    def is_number(self, cell: Any) -> bool:
        if isinstance(cell, str):
            return bool(_readings(_spelling(cell)) or re.fullmatch(r"-?[0-9.]+/[0-9.]+", cell))
        return isinstance(cell, numbers.Real)

    def _read(self, cell: Any) -> Any:
        if isinstance(cell, Uncomputed):
            raise ArborealError(
                f"the formula {cell} has no stored value; open the workbook in a spreadsheet and "
                "save it, or leave out the ="
            )
        if (
            cell is None
            or (isinstance(cell, str) and cell.lower() in MISSING)
            or (isinstance(cell, float | np.floating | Decimal) and cell != cell)
        ):
            raise ArborealError("the rate is missing; give a number, or 0 for no edge")
        if isinstance(cell, Expression):
            return cell
        if hasattr(cell, "free_symbols"):
            self.symbols |= {str(symbol): symbol for symbol in cell.free_symbols}
            value = from_sympy(cell)
        elif isinstance(cell, str):
            value = self._parse(cell)
        elif isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool):
            return int(cell) if isinstance(cell, np.integer) else cell
        else:
            remedy = "arrays go to scan, as vary" if hasattr(cell, "shape") else "type a number"
            raise ArborealError(f"the rate is {type(cell).__name__}, not a number; {remedy}")
        return value

    def _parse(self, cell: str) -> Any:
        if len(cell) > MOST_CHARACTERS:
            return parse(cell)
        text = _spelling(cell)
        if re.fullmatch(r"[+-]?\.?(inf|infinity|∞)", text.lower()):
            return Decimal("inf")
        if _readings(text):
            return self._number(text)
        if _FLATTENED.fullmatch(cell) or _DATE.fullmatch(text):
            raise ArborealError(
                f"the rate {cell!r} may be a date, or a power of ten that lost its superscript; "
                "write a power as in 5e-3, or put arithmetic in brackets"
            )
        if re.fullmatch(r"[0-9.,]+ ?[-–] ?[0-9.,]+", text):
            note(f"the rate {cell} is read as a subtraction, and not as a range")
        formula = (
            re.sub(r"(?<=[0-9])\s*x\s*(?=[0-9])", "*", cell)
            if not NAME.search(re.sub("x|(?<=[0-9])[eE]", "", cell)) and cell[0] != "0"
            else cell
        )
        # Within a function of several arguments, a comma parts them.
        if not re.search(r"\b(min|max|pow)\s*\(", formula):
            formula = _NUMBER_WITHIN.sub(lambda match: f"{self._number(match[0]):f}", formula)
        try:
            return parse(formula)
        except TooLargeError:
            raise
        except ArborealError as error:
            raise ArborealError(f"the rate is not a number or a formula: {error}") from None

    def _number(self, text: str) -> Decimal:
        readings = _readings(text)
        if self._forced:
            readings = {mark: v for mark, v in readings.items() if mark == self._forced}
        if not readings:
            raise ArborealError(f"the rate {text!r} is not a number; check its decimal mark")
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if len(self._seen) == 1:
            return readings[next(iter(self._seen))]
        if self._usual in text and not self._seen:
            return readings[self._usual]
        first, second = (f"{value.normalize():f}" for value in readings.values())
        raise ArborealError(
            f"the rate {text!r} could be {first} or {second}; say which with --decimal . or "
            "--decimal , (decimal= in Python)"
        )
