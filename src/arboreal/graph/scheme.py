"""A graph whose rates are formulas in parameters, and the graphs that values make of it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal, DecimalException, Underflow
from difflib import get_close_matches
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from arboreal.errors import ArborealError
from arboreal.graph import Graph, UnratedGraph
from arboreal.graph.expressions import Expression, constant
from arboreal.graph.notation import as_text
from arboreal.numerics.precision import decimal_digits

HOW_TO_SET = "give it under parameters, or by --set or --parameters (parameters= in Python)"


@dataclass(frozen=True, eq=False)
class Scheme:
    """`structure` has every transition; `places` say where each formula was written.

    `symbols` are the user's own SymPy symbols, by name.
    """

    structure: Graph
    formulas: tuple[Expression, ...]
    places: tuple[str, ...]
    parameters: Mapping[str, Expression] = field(default_factory=dict)
    symbols: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, graph: Graph) -> "Scheme":
        if graph.scheme:
            return graph.scheme
        formulas = tuple(constant(repr(rate)) for rate in graph.rates.tolist())
        return cls(graph.structure, formulas, tuple(map(graph.label, range(len(formulas)))))

    @cached_property
    def names(self) -> list[str]:
        """Every name that the rates depend on, each after those that define it."""
        return self.needed_by(set(self.formulas))

    def needed_by(self, expressions: Iterable[Expression]) -> list[str]:
        queue = sorted({name for expression in expressions for name in expression.names()})
        needs: dict[str, list[str]] = {}
        for name in queue:
            if name not in needs:
                needs[name] = self.parameters[name].names() if name in self.parameters else []
                queue += needs[name]
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            circle = " → ".join(error.args[1][::-1])
            raise ArborealError(
                f"the parameters are circular: {circle}; give one a number"
            ) from None

    def given(self, values: Mapping[str, Expression]) -> "Scheme":
        return replace(self, parameters={**self.parameters, **values})

    def unused(self, names: Iterable[str], also: Iterable[Expression] = ()) -> list[str]:
        """A sentence for each of these names that no rate, nor any of `also`, depends on."""
        used = {*self.names, *self.needed_by(also)}
        return [
            f"the parameter {name} is not used{_suggestion(name, used)}"
            for name in names
            if name not in used
        ]

    def require_known(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.parameters:
                uses = zip(self.places, self.formulas, strict=True)
                place = next((f"{p}: " for p, f in uses if name in self.needed_by([f])), "")
                raise ArborealError(
                    f"{place}{name} is not a number, nor a known parameter"
                    f"{_suggestion(name, self.parameters)}; {HOW_TO_SET}, or use --symbolic"
                )

    def values(self, names: Iterable[str]) -> dict[str, Decimal]:
        """`names` are in the order of `needed_by`."""
        values: dict[str, Decimal] = {}
        for name in names:
            values[name] = evaluate_decimal(self.parameters[name], values, f"the parameter {name}")
        return values

    def graph(self) -> Graph:
        """With the rates that the parameters give. One that comes out as zero is no edge."""
        try:
            self.require_known(self.names)
        except ArborealError as error:
            return UnratedGraph(self.structure, self, str(error))
        values, known = self.values(self.names), dict[Expression, float]()
        for formula, place in zip(self.formulas, self.places, strict=True):
            if formula not in known:
                try:
                    known[formula] = rate_as_float(
                        evaluate_decimal(formula, values, "the rate"), formula
                    )
                except ArborealError as error:
                    raise ArborealError(f"{place}: {error}") from None
        rates = np.array([known[formula] for formula in self.formulas])
        return replace(replace(self.structure, rates=rates).with_edges(rates > 0), scheme=self)


def evaluate_decimal(expression: Expression, values: Mapping[str, Any], what: str) -> Decimal:
    with decimal_digits(60) as context:
        context.traps[Underflow] = True
        try:
            value = expression.value(values, Decimal)
            if value.is_finite():
                return value
        except DecimalException:
            pass
    raise ArborealError(
        f"{what} has no finite value: it divides by zero, overflows, or takes a root or "
        "logarithm of what is not positive"
    )


def rate_as_float(value: Any, written: Any) -> float:
    if value == 0 or 1e-307 <= value <= 1e308:
        return abs(float(value))
    shown = as_text(written) if isinstance(written, Expression) else written
    if isinstance(written, Expression) and written.kind != "number":
        shown += f" = {float(value):.6g}" if abs(value) < 1e308 and float(value) else ""
    if value < 0:
        raise ArborealError(f"the rate {shown} is negative; rates are positive, or 0 for no edge")
    if value == float("inf"):
        raise ArborealError("the rate is infinite; merge the two states, or give a finite rate")
    raise ArborealError(f"the rate {shown} is beyond float64; change the unit of time")


def _suggestion(name: str, known: Iterable[str]) -> str:
    by_lower = {each.lower(): each for each in known}
    close = get_close_matches(name.lower(), by_lower, 1)
    return f" (did you mean {by_lower[close[0]]}?)" if close else ""
