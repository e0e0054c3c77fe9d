"""Formulas and symbols, typeset."""

import math
import re
import threading
from functools import lru_cache
from html import unescape

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe

from budgets.display import mathml, numbers
from budgets.engine.model.expression import Expression
from budgets.engine.model.parser import parse_equation

_EM = 20
_DEPTH_STEP, _DEEPEST = _EM / 2, 8
# Past this, typesetting is slow and its result no easier to read than the text.
_MOST_STEPS = 600
_LOWERED = str.maketrans("0123456789aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ")
_typesetting = threading.Lock()


def symbol_html(symbol: str) -> SafeString:
    # A very long one may break, so that it stays in its cell.
    base, index = (re.sub(r"(.{14})(?=.{4})", "\\1\u200b", part) for part in mathml.split_symbol(symbol))
    if len(symbol) > 14:
        base += "\u200b"
    return format_html("<i>{}</i><sub>{}</sub>", base, index) if index else format_html("<i>{}</i>", base)


def symbol_text(symbol: str) -> str:
    """For where there is no markup: with lowered letters if its index has them all, and otherwise as typed."""
    base, index = mathml.split_symbol(symbol)
    return base + index.translate(_LOWERED) if all(ord(letter) in _LOWERED for letter in index) else symbol


def with_indices(text: str) -> SafeString:
    """A line of arithmetic, with its symbols' indices lowered."""
    parts = re.split(r"((?<!\w)[^\W\d_]\w*?_[^\W²³¹⁰⁴-⁹]+)", text)
    return format_html_join("", "{}", ([symbol_html(part) if place % 2 else part] for place, part in enumerate(parts)))


def as_typed(formula: str) -> str:
    """A formula on one line, with the reader's decimal mark and signs."""

    def respell(match: re.Match[str]) -> str:
        text = match[0].replace(",", ".").replace("−", "-")
        if not match[1]:
            return numbers.local(text)
        mantissa, exponent = text.lower().split("e")
        written = numbers.times_ten(mantissa, exponent)
        # Beside a division or a power, the product would be read as two factors.
        before, after = formula[: match.start()].rstrip(), formula[match.end() :].lstrip()
        return f"({written})" if before.endswith(("/", "^", "**")) or after.startswith(("^", "**")) else written

    text = re.sub(r"(?<![\w.])[0-9]+(?:[.,][0-9]+)?([eE][-+−]?[0-9]+)?", respell, formula)
    return text.replace("**", "^").replace("*", "·").replace("-", "−")


def typeset_equation(text: str) -> SafeString:
    symbol, expression = parse_equation(text)
    return typeset(expression, text, mathml.symbol_markup(symbol) + '<mo form="infix">=</mo>')


def typeset(expression: Expression, text: str, lead: str = "") -> SafeString:
    """Pictures side by side, so that a long formula wraps; plain text where the mathematical font lacks a letter."""
    if len(expression.steps) <= _MOST_STEPS:
        first, *rest = mathml.pieces_of(expression)
        pictures = [_picture(piece) for piece in (lead + first, *rest)]
        if all(pictures):
            inner = format_html_join("\u200b", "{}", ([picture] for picture in pictures))
            return format_html('<span class="formula" role="img" aria-label="{}">{}</span>', text, inner)
    return format_html('<span class="formula formula-text">{}</span>', as_typed(text))


def law_of_propagation(with_correlations: bool) -> SafeString:
    def indexed(letter: str, index: str) -> str:
        return f"<msub><mi>{letter}</mi><mi>{index}</mi></msub>"

    def term(i: str) -> str:
        return f'{indexed("c", i)}<mi>u</mi><mo stretchy="false">(</mo>{indexed("x", i)}<mo stretchy="false">)</mo>'

    total = f"<munder><mo>∑</mo><mi>i</mi></munder><msup><mrow><mo>[</mo>{term('i')}<mo>]</mo></mrow><mn>2</mn></msup>"
    if with_correlations:
        pairs = "<munder><mo>∑</mo><mrow><mi>i</mi><mo>&lt;</mo><mi>j</mi></mrow></munder>"
        r = "<msub><mi>r</mi><mrow><mi>i</mi><mi>j</mi></mrow></msub>"
        total += f"<mo>+</mo><mn>2</mn>{pairs}{r}{term('i')}{term('j')}"
    picture = _picture(f"<msub><mi>u</mi><mtext>c</mtext></msub><mo>=</mo><msqrt>{total}</msqrt>")
    return format_html('<span class="formula">{}</span>', picture)


@lru_cache(maxsize=1024)
def _picture(markup: str) -> SafeString | None:
    import ziamath

    with _typesetting:
        # WeasyPrint does not place SVG 2 symbols rightly; paths work everywhere.
        ziamath.config.svg2 = False
        try:
            formula = ziamath.Math(f'<math display="block"><mrow>{markup}</mrow></math>', size=_EM)
            svg = formula.svg()
        except RecursionError:
            return None
        if not all(formula.font.glyphindex(letter) for letter in unescape(re.sub("<[^>]*>", "", markup))):
            return None
    box = re.findall('viewBox="([^"]*)"', svg)[0]
    left, top, width, height = map(float, box.split())
    # Pages allow no inline style, so the depth below the baseline is padded to a step that has its class.
    steps = min(math.ceil((top + height) / _DEPTH_STEP), _DEEPEST)
    height = max(height, steps * _DEPTH_STEP - top)
    size = f'width="{width / _EM:.3f}em" height="{height / _EM:.3f}em" class="depth-{steps}"'
    # Only paths and rules of ziamath's making follow the opening tag.
    return mark_safe(f'<svg viewBox="{left} {top} {width} {height:.3f}" {size}{svg[svg.index(">") :]}')  # noqa: S308


forget_pictures = _picture.cache_clear
