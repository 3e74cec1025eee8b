"""Observables over arrays of parameters, as a table."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from arboreal.errors import ArborealError, TooLargeError, note
from arboreal.graph import Graph
from arboreal.kinetics.observing import Model, Observer

MOST_POINTS = 10_000_000


def scan(
    graph: Graph,
    observe: str | Iterable[str],
    vary: Mapping[Any, Any] | None = None,
    *,
    grid: bool = False,
) -> Any:
    """A DataFrame with a column for each varied parameter and observable."""
    import pandas as pd

    model, points = Model(graph, observe, vary or {}), _points(vary or {}, grid)
    if "note" in (*model.varied, *model.texts):
        raise ArborealError("the column note is kept for remarks; rename that parameter")
    if vary:
        table, remarks = Observer(model).table(points)
    else:
        values, said = model.solved()
        table, remarks = np.array(values)[:, None], {0: "; ".join(said)} if said else {}
    if np.isnan(table[:, :1]).all() and np.isnan(table).all():
        raise ArborealError(remarks[0])
    columns: dict[str, Any] = dict(
        zip([*model.varied, *model.texts], [*points, *table], strict=True)
    )
    if remarks:
        columns["note"] = [remarks.get(k, "") for k in range(table.shape[1])]
        k, remark = next(iter(remarks.items()))
        where = ", ".join(
            f"{name} = {x:g}" for name, x in zip(model.varied, points[:, k], strict=True)
        )
        more = f" and {len(remarks) - 1:,} more points" * (len(remarks) > 1)
        note(f"at {where}{more}: {remark}" if where else remark)
    result = pd.DataFrame(columns, copy=False)
    result.attrs["vary"] = model.varied
    return result


def _points(vary: Mapping[Any, Any], grid: bool) -> np.ndarray:
    try:
        arrays = [np.asarray(values, float) for values in vary.values()]
        arrays = list(np.ix_(*(array.ravel() for array in arrays))) if grid else arrays
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    except (TypeError, ValueError):
        raise ArborealError(
            "vary needs equally long arrays of numbers; for every combination, give grid=True"
        ) from None
    if not 0 < math.prod(shape) <= MOST_POINTS:
        raise TooLargeError(f"a scan has 1 to {MOST_POINTS:,} points, not {math.prod(shape):,}")
    points = np.empty((len(arrays), *shape))
    for k, array in enumerate(arrays):
        points[k] = array
    return points.reshape(len(arrays), math.prod(shape))
