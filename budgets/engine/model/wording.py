"""A part of an expression as text, to name it in a message."""

from budgets.engine.messages import excerpt
from budgets.engine.model.expression import Expression

_BINDING = {"+": 0, "-": 0, "neg": 0, "*": 1, "/": 1, "^": 2}
_LONGEST = 60


def term_text(expression: Expression, index: int) -> str:
    parts: list[tuple[str, int]] = []
    for step in expression.steps[: index + 1]:
        arguments = [parts[place] for place in step.arguments]
        if step.text:
            inner = f"({'; '.join(text for text, _binding in arguments)})" if arguments else ""
            text, binding = step.text + inner, 3
        else:
            name = step.operation.name if step.operation else ""
            binding = _BINDING[name]
            *left, right = (
                text if own > binding or (own == binding < 2 and place < len(arguments) - 1) else f"({text})"
                for place, (text, own) in enumerate(arguments)
            )
            text = f"-{right}" if name == "neg" else f"{left[0]}{f' {name} ' if binding == 0 else name}{right}"
        parts.append((text[: _LONGEST + 1], binding))
    return excerpt(parts[index][0], _LONGEST)
