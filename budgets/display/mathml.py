"""A checked expression as MathML, in pieces between which a line may break."""

import re
from dataclasses import dataclass
from decimal import Decimal
from html import escape

from budgets.display import numbers
from budgets.engine.model.expression import Expression, Step

# How tightly a part holds together; a looser one needs brackets inside a tighter.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_TIMES = '<mo form="infix">·</mo>'
_SIGNS = {"+": '<mo form="infix">+</mo>', "-": '<mo form="infix">−</mo>'}
_MOST_FACTORS_ABOVE_A_LINE = 6
# What is longer gets brackets that a line can break inside, and no fraction bar or root sign over it.
_MOST_LETTERS = 70


@dataclass(frozen=True)
class _Part:
    """Pieces of MathML. In a product, those from `loose` on stand after its last fraction."""

    pieces: tuple[str, ...]
    binding: int = _ATOM
    loose: int = 0
    # The numerator and denominator of the fraction that ends it, if one does.
    fraction: tuple[str, str] | None = None
    # It begins with a minus sign, so it cannot follow an operator bare.
    is_negated: bool = False

    @property
    def row(self) -> str:
        return f"<mrow>{''.join(self.pieces)}</mrow>"

    def held(self, binding: int) -> str:
        return self.row if self.binding >= binding and not self.is_negated else _bracketed(self.row)

    @property
    def is_wide(self) -> bool:
        return _is_wide(self.row)

    def opened(self, binding: int, lead: str = "") -> tuple[str, ...]:
        """As `held`, after `lead`, but still in pieces where it is wide."""
        if not self.is_wide:
            return (lead + self.held(binding),)
        if self.binding >= binding and not self.is_negated:
            return (lead + self.pieces[0], *self.pieces[1:])
        return _between(lead + _plain("("), self.pieces, _plain(")"))


def _is_wide(markup: str) -> bool:
    return len(re.sub("<[^>]*>", "", markup)) > _MOST_LETTERS


def _plain(sign: str) -> str:
    return f'<mo stretchy="false">{sign}</mo>'


def _between(left: str, pieces: tuple[str, ...], right: str) -> tuple[str, ...]:
    led = (left + pieces[0], *pieces[1:])
    return (*led[:-1], led[-1] + right)


def _broken(pieces: tuple[str, ...], binding: int) -> _Part:
    """None of its pieces may go above a fraction bar alone."""
    return _Part(pieces, binding, loose=len(pieces))


def split_symbol(symbol: str) -> tuple[str, str]:
    """`m_gross` is m with the index “gross”."""
    base, _underscore, index = symbol.partition("_")
    return (base, index) if base and index else (symbol, "")


def symbol_markup(symbol: str) -> str:
    base, index = (escape(part.replace("'", "′")) for part in split_symbol(symbol))
    letter = f'<mi mathvariant="italic">{base}</mi>' if base.isascii() and base.isalpha() else f"<mi>{base}</mi>"
    return f"<msub>{letter}<mtext>{index}</mtext></msub>" if index else letter


def pieces_of(expression: Expression) -> tuple[str, ...]:
    parts: dict[int, _Part] = {}
    for index, step in enumerate(expression.steps):
        parts[index] = _part(step, [parts.pop(argument) for argument in step.arguments])
    return parts.popitem()[1].pieces


def _bracketed(inner: str, left: str = "(", right: str = ")") -> str:
    return f"<mrow><mo>{left}</mo>{inner}<mo>{right}</mo></mrow>"


def _number(text: str) -> _Part:
    mantissa, _e, exponent = text.lower().partition("e")
    digits = f"<mn>{numbers.local(mantissa)}</mn>"
    if not exponent:
        return _Part((digits,))
    power = f"<msup><mn>10</mn><mn>{numbers.local(str(Decimal(exponent)))}</mn></msup>"
    return _Part((digits + _TIMES + power,), _PRODUCT)


def _part(step: Step, arguments: list[_Part]) -> _Part:
    if step.operation is None:
        if not step.is_symbol:
            return _number(step.text)
        return _Part((symbol_markup("π" if step.text == "pi" else step.text),))
    first, last = arguments[0], arguments[-1]
    match step.operation.name:
        case "+" | "-" as sign:
            return _Part((*first.pieces, *last.opened(_PRODUCT, _SIGNS[sign])), _SUM)
        case "neg":
            return _Part(first.opened(_PRODUCT, '<mo form="prefix">−</mo>'), _SUM, is_negated=True)
        case "*":
            return _product(first, last)
        case "/":
            return _quotient(first, last)
        case "^" if first.is_wide:
            return _broken(_between(_plain("("), first.pieces, f"<msup>{_plain(')')}{last.row}</msup>"), _POWER)
        case "abs" if first.is_wide:
            return _broken(_between(_plain("|"), first.pieces, _plain("|")), _ATOM)
        case name if name != "^" and any(argument.is_wide for argument in arguments):
            lead = f"<mtext>{'√' if name == 'sqrt' else escape(step.text)}</mtext>{_plain('(')}"
            second = _between("<mo>;</mo>", last.pieces, "") if len(arguments) > 1 else ()
            return _broken(_between(lead, (*first.pieces, *second), _plain(")")), _POWER)
        case "^":
            return _Part((f"<msup>{first.held(_ATOM)}{last.row}</msup>",), _POWER)
        case "sqrt":
            return _Part((f"<msqrt>{first.row}</msqrt>",), _POWER)
        case "root":
            return _Part((f"<mroot>{first.row}{last.row}</mroot>",), _POWER)
        case "abs":
            return _Part((_bracketed(first.row, "|", "|"),))
        case "log":
            return _Part((f"<msub><mtext>log</mtext>{last.row}</msub>{_bracketed(first.row)}",), _POWER)
    inner = "<mo>;</mo>".join(argument.row for argument in arguments)
    return _Part((f"<mtext>{escape(step.text)}</mtext>{_bracketed(inner)}",), _POWER)


def _product(first: _Part, last: _Part) -> _Part:
    # −a·b means the same with or without brackets round −a.
    left = first if first.binding >= _PRODUCT or first.is_negated else _Part(first.opened(_PRODUCT))
    pieces = (*left.pieces, *last.opened(_PRODUCT, _TIMES))
    if last.is_wide:
        loose = len(pieces)
    elif first.binding == _SUM and first.is_wide:
        loose = len(left.pieces)
    else:
        loose = left.loose
    return _Part(pieces, _PRODUCT, loose, is_negated=left.is_negated)


def _quotient(left: _Part, right: _Part) -> _Part:
    """a·b/c·d/e is set as two fractions in a row, and a/b/c as one, not as a tower."""
    if left.fraction:
        before = left.pieces[:-1]
        above = left.fraction[0]
        below = left.fraction[1] + _TIMES + right.held(_PRODUCT)
        denominator = f"<mrow>{below}</mrow>"
    else:
        start = max(left.loose, len(left.pieces) - _MOST_FACTORS_ABOVE_A_LINE) if left.binding == _PRODUCT else 0
        before = left.pieces[:start]
        above = "".join(left.pieces[start:]).removeprefix(_TIMES)
        below = right.held(_PRODUCT)
        denominator = right.row
        # A sum that stands alone above the line needs no brackets.
        opening, closing = _bracketed("\0").split("\0")
        if len(left.pieces) - start == 1 and above.startswith(opening) and above.endswith(closing):
            above = above.removeprefix(opening).removesuffix(closing)
    if not above or _is_wide(above) or _is_wide(below):
        return _broken((*left.opened(_PRODUCT), *right.opened(_POWER, _plain("/"))), _PRODUCT)
    piece = f"{_TIMES if before else ''}<mfrac><mrow>{above}</mrow>{denominator}</mfrac>"
    return _Part((*before, piece), _PRODUCT, len(before) + 1, (above, below), bool(before) and left.is_negated)
