"""The one language of rates, parameters and observables. Its text is parsed, and never run."""

import operator
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from functools import reduce
from typing import Any, NamedTuple

OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negative": operator.neg,
}
# Any kind of number will do that has these methods of Decimal's.
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": lambda x: x.exp(),
    "ln": lambda x: x.ln(),
    "log": lambda x: x.ln(),
    "log10": lambda x: x.log10(),
    "sqrt": lambda x: x.sqrt(),
    "abs": abs,
    "sinh": lambda x: (x.exp() - (-x).exp()) / 2,
    "cosh": lambda x: (x.exp() + (-x).exp()) / 2,
    "tanh": lambda x: (x.exp() - (-x).exp()) / (x.exp() + (-x).exp()),
    "pow": operator.pow,
    "min": lambda *xs: reduce(lambda a, b: a.min(b), xs),
    "max": lambda *xs: -reduce(lambda a, b: a.min(b), (-x for x in xs)),
}


class Expression(NamedTuple):
    """An operator or function and its operands; or a "number", "name" or "text" as spelled."""

    kind: str
    parts: tuple[Any, ...]

    def walk(self) -> Iterator["Expression"]:
        yield self
        for part in self.parts:
            if isinstance(part, Expression):
                yield from part.walk()

    def names(self) -> list[str]:
        return list(dict.fromkeys(node.parts[0] for node in self.walk() if node.kind == "name"))

    def replaced(self, names: Mapping[str, "Expression"]) -> "Expression":
        if self.kind == "name":
            return names.get(self.parts[0], self)
        parts = (p.replaced(names) if isinstance(p, Expression) else p for p in self.parts)
        return Expression(self.kind, tuple(parts))

    def value(
        self,
        names: Mapping[str, Any],
        number: Callable[[str], Any] = Decimal,
        functions: Mapping[str, Callable[..., Any]] = FUNCTIONS,
    ) -> Any:
        if self.kind in ("number", "text"):
            return number(self.parts[0]) if self.kind == "number" else self.parts[0]
        if self.kind == "name":
            return names[self.parts[0]]
        operands = (part.value(names, number, functions) for part in self.parts)
        return (functions.get(self.kind) or OPERATORS[self.kind])(*operands)


def constant(value: object) -> Expression:
    return Expression("number", (str(value),))
