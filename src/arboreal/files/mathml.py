"""SBML's mathematics, as expressions."""

import math
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from functools import reduce
from xml.etree.ElementTree import Element

from arboreal.errors import ArborealError
from arboreal.graph.expressions import FUNCTIONS, Expression, constant
from arboreal.graph.parsing import MOST_DEPTH

MOST_NODES = 20_000
_SIGNS = {"plus": "+", "minus": "-", "times": "*", "divide": "/", "power": "^"}
_CONSTANTS = {"pi": math.pi, "exponentiale": math.e, "avogadro": 6.02214179e23}


def expression_of(node: Element, functions: Mapping[str, Element], depth: int = 0) -> Expression:
    """Calls of the model's own `functions` are written out. Raises with the cause alone."""
    if depth > MOST_DEPTH:
        raise ArborealError("it nests too deeply")
    tag = node.get("definitionURL", node.tag).rpartition("/")[2]
    if tag in _CONSTANTS:
        return constant(_CONSTANTS[tag])
    if tag == "ci":
        return Expression("name", ((node.text or "").strip(),))
    if tag == "cn":
        parts = [text.strip() for text in node.itertext() if text.strip()]
        if node.get("type") == "rational":
            return Expression("/", tuple(map(number, parts)))
        return number("e".join(parts))
    if tag in ("math", "semantics", "logbase", "degree") and len(node):
        return expression_of(node[0], functions, depth + 1)
    if tag != "apply" or not len(node):
        raise ArborealError(f"it depends on {tag}")
    head, *rest = node
    operands = [expression_of(each, functions, depth + 1) for each in rest]
    if head.tag == "ci" and (name := (head.text or "").strip()) in functions:
        *variables, body = functions[name]
        names = ["".join(variable.itertext()).strip() for variable in variables]
        inner = expression_of(body, functions, depth + 1)
        return bounded(inner.replaced(dict(zip(names, operands, strict=False))))
    return _applied(head.get("definitionURL", head.tag).rpartition("/")[2], operands)


def _applied(name: str, operands: list[Expression]) -> Expression:
    if name == "minus" and len(operands) == 1:
        return Expression("negative", tuple(operands))
    if name in _SIGNS and operands:
        return bounded(reduce(lambda a, b: Expression(_SIGNS[name], (a, b)), operands))
    if name == "root" and operands:
        degree = operands[0] if len(operands) == 2 else constant(2)
        return Expression("^", (operands[-1], Expression("/", (constant(1), degree))))
    if name == "log" and operands:
        base = operands[0] if len(operands) == 2 else constant(10)
        return Expression("/", (Expression("ln", (operands[-1],)), Expression("ln", (base,))))
    if name in FUNCTIONS and (len(operands) == 1 or name in ("min", "max")):
        return Expression(name, tuple(operands))
    raise ArborealError(f"it depends on {name}")


def number(text: str) -> Expression:
    try:
        value = Decimal(text)
    except InvalidOperation:
        value = Decimal("nan")
    if not value.is_finite():
        raise ArborealError(f"{text!r} is not a finite number")
    size = constant(text.strip().lstrip("+-"))
    return Expression("negative", (size,)) if value < 0 else size


def bounded(expression: Expression) -> Expression:
    level, nodes = [expression], 0
    for _ in range(2 * MOST_DEPTH):
        level = [part for node in level for part in node.parts if isinstance(part, Expression)]
        if (nodes := nodes + len(level)) > MOST_NODES:
            break
        if not level:
            return expression
    raise ArborealError("it is too large once written out")
