"""From the text of a formula to a checked expression. The text is never run."""

import re
from collections.abc import Collection, Iterable
from functools import cache, lru_cache, reduce
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from budgets.engine import limits
from budgets.engine.document.numbers import SUPERSCRIPTS
from budgets.engine.errors import DocumentError
from budgets.engine.messages import Message, excerpt
from budgets.engine.messages import Message as _
from budgets.engine.model.expression import Expression, Step
from budgets.engine.model.operations import ADD, DIVIDE, FUNCTIONS, MULTIPLY, NEGATE, POWER, SUBTRACT, Operation

CONSTANTS = {"pi": np.float64(np.pi)}

# Python counts raised digits and vulgar fractions as letters; here x² is a power.
_NOT_LETTERS = "⁰¹²³⁴-⁹¼-¾"
_SYMBOL = rf"[^\W\d{_NOT_LETTERS}](?:[^\W{_NOT_LETTERS}]|['′\u0300-\u036f])*"
_NUMBER = r"(?:[0-9]+(?:,[0-9]+|\.[0-9]*)?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"

_GRAMMAR = rf"""
?sum: product | sum "+" product -> add | sum _MINUS product -> subtract
?product: signed | product _TIMES signed -> multiply | product "/" signed -> divide
?signed: power | _MINUS signed -> negate | "+" signed
?power: atom | atom _POWER signed -> power | atom RAISED -> raised
?atom: NUMBER -> number | SYMBOL -> symbol | "(" sum ")" -> group | SYMBOL "(" sum (_SEPARATOR sum)* ")" -> call
_POWER.2: /\^|\*\*/
_TIMES: /[*·×⋅∙]/
_MINUS: /[-−–]/
_SEPARATOR: /;|,(?![0-9])/
RAISED: /⁻?[⁰¹²³⁴-⁹]+/
NUMBER: /{_NUMBER}/
SYMBOL: /{_SYMBOL}/
%ignore /\s+/
"""

_LOOK_ALIKES = str.maketrans("АВСЕНКМОРТХаесорхукµ", "ABCEHKMOPTXaecopxykμ")


class _Node(NamedTuple):
    text: str
    operation: Operation | None = None
    children: tuple["_Node", ...] = ()
    number: np.float64 | None = None
    # Signs and powers nest without brackets: this counts how many stand in a row.
    chain: int = 0


class Equation(NamedTuple):
    symbol: str
    expression: Expression


def is_symbol(text: str) -> bool:
    return re.fullmatch(_SYMBOL, text) is not None


def symbols_in(text: str) -> list[str]:
    """The symbols in a formula that may be half typed, in order of first use."""
    symbols = []
    for match in re.finditer(rf"{_NUMBER}|({_SYMBOL})(\s*\()?", text):
        name, bracket = match.groups()
        is_call = bracket and name.lower() in FUNCTIONS
        if name and not is_call:
            symbols.append(name)
    return list(dict.fromkeys(symbols))


def parse_equation(text: str) -> Equation:
    left, equals, right = text.partition("=")
    if not equals or not is_symbol(left.strip()):
        _check_limits(text)
        raise DocumentError.of("syntax", _("An equation is written as: symbol = expression."))
    expression = right.lstrip()
    return Equation(left.strip(), parse_expression(expression, len(text) - len(expression)))


@lru_cache(maxsize=256)
def parse_expression(text: str, offset: int = 0) -> Expression:
    """`offset` is the count of characters before the expression, for the place of an error."""
    _check_limits(text)
    try:
        # Lark's types do not know that a transformer builds the tree.
        tree: Any = _parser().parse(text)
    except UnexpectedInput as error:
        token = getattr(error, "token", None)
        if token is not None and token.type == "$END":
            message = _("The formula ends too early: a value or a closing bracket is missing.")
        else:
            place = error.pos_in_stream or 0
            message = _(
                "“{text}” is not expected at character {place}. Check the operators and brackets.",
                text=excerpt(token or text[place]),
                place=offset + place + 1,
            )
        raise DocumentError.of("syntax", message) from None
    return Expression(_flatten(tree))


def check_symbols(expression: Expression, declared: Collection[str]) -> None:
    for step in expression.steps:
        if step.operation and step.text in declared:
            raise DocumentError.of("syntax", _not_a_function(step.text))
    for symbol in expression.symbols:
        if symbol not in declared and symbol not in CONSTANTS:
            message = _("{symbol} is not defined: no input or equation has this symbol.", symbol=excerpt(symbol))
            raise unknown_symbol(symbol, declared, message)


def look_of(symbol: str) -> str:
    """The same for two symbols that differ only in alphabet."""
    return symbol.translate(_LOOK_ALIKES)


def unknown_symbol(symbol: str, declared: Iterable[str], message: Message) -> DocumentError:
    """An error with this message, or with a better one where the symbol looks like a declared one."""

    def looks(name: str) -> str:
        return look_of(name).lower()

    if twin := next((name for name in declared if looks(name) == looks(symbol)), None):
        message = _(
            "{symbol} is not defined, but {twin} is. They differ in letter case or in alphabet (Latin or Cyrillic).",
            symbol=excerpt(symbol),
            twin=excerpt(twin),
        )
    return DocumentError.of("unknown_symbol", message)


def _not_a_function(name: str) -> Message:
    return _("{name} is not a function. To multiply, write {name}*(…).", name=excerpt(name))


def _too_nested() -> DocumentError:
    return DocumentError.of("limit", _("A formula may have at most {most} levels.", most=limits.EXPRESSION_NESTING))


def _check_limits(text: str) -> None:
    if len(text) > limits.EXPRESSION_CHARACTERS:
        message = _("A formula may have at most {most} characters.", most=limits.EXPRESSION_CHARACTERS)
        raise DocumentError.of("limit", message)
    depths = accumulate(1 if bracket == "(" else -1 for bracket in re.findall("[()]", text))
    if max(depths, default=0) > limits.EXPRESSION_NESTING:
        raise _too_nested()


def _chained(operation: Operation, *children: _Node) -> _Node:
    if children[-1].chain >= limits.EXPRESSION_NESTING:
        raise _too_nested()
    return _Node("", operation, children, chain=children[-1].chain + 1)


@v_args(inline=True)
class _TreeBuilder(Transformer[Token, _Node]):
    def add(self, left: _Node, right: _Node) -> _Node:
        return _Node("", ADD, (left, right))

    def subtract(self, left: _Node, right: _Node) -> _Node:
        return _Node("", SUBTRACT, (left, right))

    def multiply(self, left: _Node, right: _Node) -> _Node:
        return _Node("", MULTIPLY, (left, right))

    def divide(self, left: _Node, right: _Node) -> _Node:
        return _Node("", DIVIDE, (left, right))

    def negate(self, operand: _Node) -> _Node:
        return _chained(NEGATE, operand)

    def power(self, base: _Node, exponent: _Node) -> _Node:
        return _chained(POWER, base, exponent)

    def raised(self, base: _Node, digits: str) -> _Node:
        return self.power(base, self.number(digits.translate(SUPERSCRIPTS)))

    def group(self, inner: _Node) -> _Node:
        return inner._replace(chain=0)

    def number(self, token: str) -> _Node:
        text = token.replace(",", ".").replace("−", "-")
        return _Node(text, number=np.float64(text))

    def symbol(self, token: str) -> _Node:
        return _Node(str(token))

    def call(self, token: str, *arguments: _Node) -> _Node:
        name = str(token)
        if not (function := FUNCTIONS.get(name.lower())):
            raise DocumentError.of("unknown_symbol", _not_a_function(name))
        if function.name in ("min", "max") and len(arguments) > 2:
            return reduce(lambda left, right: _Node(name, function, (left, right)), arguments)
        if function.name == "log" and len(arguments) == 1:
            raise DocumentError.of("syntax", _("log(x) is ambiguous. Write ln(x), lg(x) or log(x; base)."))
        if len(arguments) != len(function.partials):
            form = f"{name}(x)" if len(function.partials) == 1 else f"{name}(x; y)"
            message = _("Write this function as {form}. A comma between digits is a decimal mark.", form=form)
            raise DocumentError.of("syntax", message)
        return _Node(name, function, arguments)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", lexer="basic", transformer=_TreeBuilder())


def _flatten(tree: _Node) -> tuple[Step, ...]:
    parents_first = []
    pending = [tree]
    while pending:
        node = pending.pop()
        parents_first.append(node)
        pending.extend(node.children)
    steps: list[Step] = []
    waiting: list[int] = []
    for node in reversed(parents_first):
        first = len(waiting) - len(node.children)
        steps.append(Step(node.text, node.operation, tuple(waiting[first:]), node.number))
        waiting[first:] = [len(steps) - 1]
    return tuple(steps)
