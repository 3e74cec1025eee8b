"""Users' numbers, as arrays."""

from typing import Any

import numpy as np


def as_floats(values: Any) -> np.ndarray | None:
    """None for what is not real numbers. NumPy would take a duration for its count of ticks."""
    try:
        array = np.asarray(values)
        is_duration_date_or_complex = array.dtype.kind in "mMc"
        return None if is_duration_date_or_complex else array.astype(float)
    except (TypeError, ValueError, OverflowError):
        return None
