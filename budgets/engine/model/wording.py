"""A part of an expression as text, to name it in a message."""

from typing import NamedTuple

from budgets.engine.messages import excerpt
from budgets.engine.model.expression import Expression

_BINDING = {"+": 0, "-": 0, "neg": 0, "*": 1, "/": 1, "^": 2}
# That of a number, a symbol or a call, which never needs brackets.
_TIGHTEST = 3
_LONGEST = 60


class _Part(NamedTuple):
    text: str
    # How tightly its outermost operator binds.
    binding: int


def term_text(expression: Expression, index: int) -> str:
    parts: list[_Part] = []
    for step in expression.steps[: index + 1]:
        arguments = [parts[place] for place in step.arguments]
        if step.operation and not step.text:
            text, binding = _operator_part(step.operation.name, arguments)
        elif arguments:
            text, binding = f"{step.text}({'; '.join(argument.text for argument in arguments)})", _TIGHTEST
        else:
            text, binding = step.text, _TIGHTEST
        parts.append(_Part(text[: _LONGEST + 1], binding))
    return excerpt(parts[index].text, _LONGEST)


def _operator_part(name: str, arguments: list[_Part]) -> _Part:
    binding = _BINDING[name]
    right = arguments[-1]
    right_text = right.text if right.binding > binding else f"({right.text})"
    if name == "neg":
        return _Part(f"-{right_text}", binding)
    left = arguments[0]
    # Sums and products are read from the left, and powers from the right.
    is_clear = left.binding > binding or (left.binding == binding and name != "^")
    left_text = left.text if is_clear else f"({left.text})"
    sign = f" {name} " if name in ("+", "-") else name
    return _Part(f"{left_text}{sign}{right_text}", binding)
