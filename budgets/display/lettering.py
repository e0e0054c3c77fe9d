"""The fonts of reports and drawings: where they are, which letters they have, and how wide a text is."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

FONTS = ("DejaVuSans", "DejaVuSans-Bold", "DejaVuSans-Oblique", "DejaVuSans-BoldOblique")


def font_file(name: str) -> Path:
    # Found without importing it, which takes half a second.
    matplotlib = find_spec("matplotlib")
    if not matplotlib or not matplotlib.origin:
        raise ModuleNotFoundError("matplotlib, whose fonts the reports use, is not installed")
    return Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf"


@cache
def letter_widths() -> dict[str, float]:
    """In ems, for every letter that the regular font has."""
    from fontTools.ttLib import TTFont

    with TTFont(font_file(FONTS[0])) as font:
        widths = font["hmtx"]
        em = font["head"].unitsPerEm
        return {chr(code): widths[glyph][0] / em for code, glyph in font.getBestCmap().items()}


def width_of(text: str) -> float:
    widths = letter_widths()
    return sum(widths.get(letter, 1.0) for letter in text)


def _letters_that_fit(text: str, room: float) -> int:
    for count, letter in enumerate(text):
        room -= width_of(letter)
        if room < 0:
            return count
    return len(text)


def wrapped(text: str, first: float, rest: float, most: int) -> list[str]:
    """At most this many lines: the first of one width in ems, and the rest of another. What is left over is cut."""
    lines: list[str] = []
    text = " ".join(text.split())
    while text and len(lines) < most:
        end = _letters_that_fit(text, rest if lines else first)
        if end < len(text) and len(lines) == most - 1:
            return [*lines, text[: max(end - 2, 0)].rstrip() + "…"]
        if end < len(text) and " " in text[: end + 1]:
            end = text.rindex(" ", 0, end + 1)
        lines.append(text[:end])
        text = text[end:].lstrip()
    return lines
