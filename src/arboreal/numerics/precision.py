"""Kinds of number, and how many digits they carry."""

from contextlib import AbstractContextManager
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

Number = Any


def decimal_digits(precision: int) -> AbstractContextManager[Context]:
    """Decimal arithmetic that neither overflows nor underflows."""
    return localcontext(Context(prec=precision, Emax=MAX_EMAX, Emin=MIN_EMIN))


def to_decimal(value: Number) -> Decimal:
    if isinstance(value, Fraction):
        return Decimal(value.numerator) / value.denominator
    return Decimal(value)
