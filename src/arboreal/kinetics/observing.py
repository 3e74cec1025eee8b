"""Observables as functions of parameters: compiled where float64 is enough, solved where not."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal, DecimalException
from typing import Any

import numpy as np

from arboreal.errors import ArborealError, TooLargeError, note
from arboreal.graph import Graph
from arboreal.graph.expressions import FUNCTIONS, Expression, constant
from arboreal.graph.scheme import Scheme, evaluate_decimal
from arboreal.kinetics.quantities import Formulas, Solved, observable, require_meaningful
from arboreal.numerics.elimination import is_cheap_to_eliminate
from arboreal.numerics.precision import Number, decimal_digits
from arboreal.numerics.tracing import Program, trace
from arboreal.numerics.watching import Watch
from arboreal.progress import tracked

MOST_TRACED_OPERATIONS = 100_000
# A sum within a rate may cancel this far before the point is solved in decimals.
LEAST_SUM = 1e-3


class Model:
    """Observables of a scheme, and the parameters that they need, some of which are `varied`."""

    def __init__(
        self, graph: Graph, observe: str | Iterable[str], varied: Iterable[Any] = ()
    ) -> None:
        self.texts = list(dict.fromkeys([observe] if isinstance(observe, str) else observe))
        self.varied = [str(name) for name in varied]
        if not self.texts:
            raise ArborealError("there is nothing to observe; give an expression such as p(A)")
        self.expressions = list(map(observable, self.texts))
        self.scheme = Scheme.of(graph).given(dict.fromkeys(self.varied, constant(1)))
        for text, expression in zip(self.texts, self.expressions, strict=True):
            try:
                require_meaningful(expression, self.scheme.structure)
            except ArborealError as error:
                raise ArborealError(f"{text}: {error}") from None
        for unused in self.scheme.unused(self.varied, self.expressions):
            raise ArborealError(unused)
        self.names = self.scheme.needed_by({*self.scheme.formulas, *self.expressions})
        self.scheme.require_known(self.names)

    def solved(self, point: Sequence[float] = ()) -> tuple[list[float], list[str]]:
        """The observables, NaN for any that has no value; and what there is to say about them."""
        values = {
            name: constant(repr(float(x))) for name, x in zip(self.varied, point, strict=True)
        }
        scheme = self.scheme.given(values)
        try:
            parameters, quantities = (
                scheme.values(self.names),
                Solved(scheme.structure, scheme.graph()),
            )
        except ArborealError as error:
            return [math.nan] * len(self.texts), [str(error)]
        results = []
        for text, expression in zip(self.texts, self.expressions, strict=True):
            try:
                with decimal_digits(40):
                    results.append(float(value := quantities.value(expression, parameters)))
                if value.is_infinite() and not quantities.remarks:
                    raise DecimalException
                if value.is_finite() and value and not 1e-307 < abs(results[-1]) < math.inf:
                    quantities.remarks[f"{text} is {value:.6e}, which is beyond float64"] = None
                continue
            except TooLargeError:
                raise
            except ArborealError as error:
                cause = str(error)
            except DecimalException:
                cause = "it divides by zero, or takes a root or logarithm of what is not positive"
            results[self.texts.index(text) :] = [math.nan]
            quantities.remarks[f"{text} has no value: {cause}"] = None
        return results, list(quantities.remarks)


class Observer:
    """Call it with a value for each varied parameter, in order, for an array of the observables."""

    def __init__(self, model: Model) -> None:
        self._model, self._remarks = model, list[str]()
        self._program: Program | None = None
        if is_cheap_to_eliminate(model.scheme.structure.pairs, MOST_TRACED_OPERATIONS):
            # After an error, each point says what is wrong with it.
            with suppress(ArborealError):
                self._program = trace(self._formulas, len(model.varied), 1)

    def __repr__(self) -> str:
        return f"<Observer of {', '.join(self._model.texts)} at ({', '.join(self._model.varied)})>"

    def __call__(self, *values: float) -> np.ndarray:
        point = np.array(values, float).reshape(-1, 1)
        if len(point) != len(self._model.varied):
            raise ArborealError(f"{self!r} takes one number for each; scan takes arrays")
        if self._program and not self._remarks:
            results = self._program(point)[:, 0]
            if results[-1] >= 1:
                return results[:-1]
        table, remarks = self.table(point)
        for remark in remarks.values():
            note(remark)
        return table[:, 0]

    def table(self, points: np.ndarray) -> tuple[np.ndarray, dict[int, str]]:
        """A row for each observable and a column for each point; and remarks by point."""
        if not np.isfinite(points.sum()):
            raise ArborealError("a parameter's values must be finite numbers")
        if self._program:
            results = self._program(points)
            table, hard = results[:-1], np.flatnonzero(~(results[-1] >= 1))
        else:
            table, hard = (
                np.empty((len(self._model.texts), points.shape[1])),
                np.arange(points.shape[1]),
            )
        remarks = dict.fromkeys(
            range(points.shape[1] * bool(self._remarks)), "; ".join(self._remarks)
        )
        for k in tracked(hard.tolist(), "solving"):
            table[:, k], said = self._model.solved(points[:, k].tolist())
            remarks[k] = "; ".join(said)
        return table, {k: remark for k, remark in sorted(remarks.items()) if remark}

    def _formulas(self, inputs: list[Number], one: Number) -> list[Number]:
        model, scheme, watch = self._model, self._model.scheme, Watch()
        values: dict[str, Number] = dict(zip(model.varied, inputs, strict=True))
        fixed: dict[str, Decimal] = {}

        def added(a: Number, b: Number) -> Number:
            watch.keeps(a + b, abs(a) + abs(b), LEAST_SUM)
            return a + b

        def evaluated(expression: Expression) -> Number:
            """In decimals if it does not vary."""
            if fixed.keys() >= set(expression.names()):
                return evaluate_decimal(expression, fixed, "a rate")
            functions = FUNCTIONS | {"+": added, "-": lambda a, b: added(a, -b)}
            return expression.value(values, lambda text: one * Decimal(text), functions)

        for name in (name for name in model.names if name not in values):
            value = evaluated(scheme.parameters[name])
            fixed |= {name: value} if isinstance(value, Decimal) else {}
            values[name] = one * value
        rates = list(map(evaluated, scheme.formulas))
        live = np.flatnonzero([rate != 0 for rate in rates])
        graph, rates = scheme.structure.with_edges(live), [one * rates[k] for k in live]
        formulas = Formulas(scheme.structure, graph, rates, one, watch)
        results = [formulas.value(expression, values) for expression in model.expressions]
        self._remarks = list(formulas.remarks)
        return [*results, watch.verdict(one, results)]


def observer(graph: Graph, observe: str | Iterable[str], vary: str | Iterable[str]) -> Observer:
    """A function from parameters to observables that takes microseconds, as a fit needs."""
    return Observer(Model(graph, observe, [vary] if isinstance(vary, str) else vary))
