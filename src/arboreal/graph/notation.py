"""Expressions as text, as LaTeX and as SymPy's objects."""

from decimal import Decimal
from functools import reduce
from typing import Any

from arboreal.errors import ArborealError
from arboreal.graph.expressions import FUNCTIONS, Expression, constant

_BINDING = {"+": 1, "-": 1, "negative": 1, "*": 2, "/": 2, "^": 3}
PRODUCT, ATOM = 2, 4


def as_text(expression: Expression, within: int = 0) -> str:
    """In Python's syntax, with brackets if it binds less tightly than `within`."""
    kind, parts = expression
    if kind in ("number", "name"):
        return parts[0]
    if kind not in _BINDING:
        return f"{kind}({', '.join(map(as_text, parts))})"
    if kind == "negative":
        text = f"-{as_text(parts[0], PRODUCT)}"
    else:
        sign = {"+": " + ", "-": " - ", "^": "**"}.get(kind, kind)
        left = as_text(parts[0], _BINDING[kind] + (kind == "^"))
        text = f"{left}{sign}{as_text(parts[1], _BINDING[kind] + 1)}"
    return f"({text})" if _BINDING[kind] < within else text


def as_latex(expression: Expression, within: int = 0) -> str:
    kind, parts = expression
    if kind == "name":
        return _latex_name(parts[0])
    if kind == "number":
        digits, _, power = parts[0].lower().partition("e")
        return rf"({digits} \times 10^{{{int(power)}}})" if power else digits
    if kind not in _BINDING:
        return rf"\mathrm{{{kind}}}\left({', '.join(map(as_latex, parts))}\right)"
    if kind == "/":
        text = rf"\frac{{{as_latex(parts[0])}}}{{{as_latex(parts[1])}}}"
    elif kind == "^":
        text = f"{{{as_latex(parts[0], ATOM)}}}^{{{as_latex(parts[1])}}}"
    elif kind == "negative":
        text = f"-{as_latex(parts[0], PRODUCT)}"
    else:
        sign, binding = r" \cdot " if kind == "*" else f" {kind} ", _BINDING[kind]
        text = f"{as_latex(parts[0], binding)}{sign}{as_latex(parts[1], PRODUCT)}"
    return rf"\left({text}\right)" if _BINDING[kind] < within else text


def _latex_name(name: str) -> str:
    head, *subscripts = name.split("_")
    if not all([head, *subscripts]):
        return r"\mathit{" + name.replace("_", r"\_") + "}"
    head = head if len(head) == 1 else rf"\mathit{{{head}}}"
    return f"{head}_{{{','.join(subscripts)}}}" if subscripts else head


def as_sympy(expression: Expression, symbols: dict[str, Any]) -> Any:
    """A name that is not among the `symbols` becomes a positive one."""
    import sympy

    functions: dict[str, Any] = {name: getattr(sympy, name, None) for name in FUNCTIONS}
    functions |= {"abs": sympy.Abs, "pow": sympy.Pow, "min": sympy.Min, "max": sympy.Max}
    functions["log10"] = lambda x: sympy.log(x, 10)
    names = {name: sympy.Symbol(name, positive=True) for name in expression.names()} | symbols
    return expression.value(
        names, lambda text: sympy.Rational(*Decimal(text).as_integer_ratio()), functions
    )


def from_sympy(value: Any) -> Expression:
    if value.is_Symbol:
        return Expression("name", (value.name,))
    if value.is_number and value.is_real and not value.args:
        if value.is_Rational and not value.is_Integer:
            return Expression("/", (from_sympy(value.numerator * value**0), constant(value.q)))
        size = constant(abs(value) if value.is_Integer or value.is_Float else value.evalf(50))
        return Expression("negative", (size,)) if value < 0 else size
    name = type(value).__name__.lower()
    if name not in ("add", "mul", *FUNCTIONS):
        raise ArborealError(f"SymPy's {type(value).__name__} cannot be part of a rate")
    parts = tuple(map(from_sympy, value.args))
    if sign := {"add": "+", "mul": "*", "pow": "^"}.get(name):
        return reduce(lambda a, b: Expression(sign, (a, b)), parts)
    return Expression(name, parts)
