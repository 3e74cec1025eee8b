"""Reads the text of an expression. It is parsed, and never run."""

import ast
import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from arboreal.errors import ArborealError, TooLargeError
from arboreal.graph.expressions import FUNCTIONS, Expression

MOST_CHARACTERS = 2000
MOST_DEPTH = 100
NAME = re.compile(r"[^\W\d]\w*")
_ARGUMENTS = {"pow": range(2, 3), "min": range(2, 100), "max": range(2, 100)}
_SYNTAX = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,9})?"
_TOKEN = re.compile(
    rf"""\s*(?:(?P<number>{_NUMBER})|(?P<name>{NAME.pattern})|(?P<text>"[^"]*"|'[^']*')"""
    r"|(?P<sign>\*\*|[-+*/^(),])|(?P<other>\S))"
)
_SIGNS = str.maketrans("−–×·⋅∗÷", "--****/")
_QUOTED_OR_RAISED = re.compile(r"""("[^"]*"|'[^']*')|([⁺⁻]?[⁰¹²³⁴-⁹]+)|([−–×·⋅∗÷])""")


@lru_cache(maxsize=4096)
def parse(text: str, of_states: Collection[str] = ()) -> Expression:
    """The functions named in `of_states` take the names of states, which become "text"."""
    if len(text) > MOST_CHARACTERS:
        raise TooLargeError(
            f"an expression has at most {MOST_CHARACTERS:,} characters; make its parts parameters"
        )
    # Python sees only signs and numbered blanks, so its own keywords and literals do not count.
    atoms: list[Expression] = []
    skeleton = []
    for token in _TOKEN.finditer(_QUOTED_OR_RAISED.sub(_in_ascii, text)):
        kind = str(token.lastgroup)
        if kind == "other":
            raise ArborealError(f"{text!r} cannot be read, because of its {token[kind]!r}")
        skeleton.append(token[kind].replace("^", "**") if kind == "sign" else f"_{len(atoms)}")
        if kind != "sign":
            atoms.append(Expression(kind, (token[kind][1:-1] if kind == "text" else token[kind],)))
    try:
        tree = ast.parse(" ".join(skeleton), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError) as error:
        if not isinstance(error, SyntaxError) or "nested" in str(error):
            raise _too_deep() from None
        raise ArborealError(
            f"{text!r} cannot be read; check its brackets, write * in each product, and leave "
            "out units"
        ) from None

    def atom(node: ast.AST) -> Expression:
        if not isinstance(node, ast.Name):
            raise ArborealError(f"{text!r} cannot be read; check its commas, and quote odd names")
        return atoms[int(node.id[1:])]

    def built(node: ast.AST, depth: int) -> Expression:
        if depth > MOST_DEPTH:
            raise _too_deep()
        if isinstance(node, ast.BinOp):
            sides = (built(node.left, depth + 1), built(node.right, depth + 1))
            return Expression(_SYNTAX[type(node.op)], sides)
        if isinstance(node, ast.UnaryOp):
            inner = built(node.operand, depth + 1)
            return inner if isinstance(node.op, ast.UAdd) else Expression("negative", (inner,))
        if not isinstance(node, ast.Call) or node.keywords:
            if atom(node).kind == "text":
                raise ArborealError(f"{text!r} has quoted text where a number belongs")
            return atom(node)
        name = atom(node.func).parts[0]
        if name in of_states:
            return Expression(name, tuple(Expression("text", atom(a).parts) for a in node.args))
        if name not in FUNCTIONS:
            known = ", ".join([*of_states, *FUNCTIONS])
            raise ArborealError(
                f"{name} is not a function; write * before a bracket, or use {known}"
            )
        if len(node.args) not in _ARGUMENTS.get(name, (1,)):
            raise ArborealError(f"{text!r} gives {name} the wrong number of arguments")
        return Expression(name, tuple(built(argument, depth + 1) for argument in node.args))

    return built(tree, 0)


def _in_ascii(match: re.Match) -> str:
    if match[2]:
        return f"^({unicodedata.normalize('NFKC', match[2]).translate(_SIGNS)})"
    return match[1] or match[3].translate(_SIGNS)


def _too_deep() -> TooLargeError:
    return TooLargeError(
        f"an expression nests at most {MOST_DEPTH} deep; make its parts parameters"
    )
