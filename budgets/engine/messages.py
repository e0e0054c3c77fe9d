"""Text for people, kept apart from its language until someone shows it."""

import math
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Wording:
    """A language: how it translates a template, and how it writes a measured number."""

    translate: Callable[[str], str] = str
    number: Callable[[float], str] = "{:.6g}".format


ENGLISH = Wording()


class Message:
    """An English template and its parameters. Imported as `_`, so that gettext extracts it."""

    def __init__(self, template: str, /, **params: object) -> None:
        self.template = template
        self.params = params

    def render(self, wording: Wording = ENGLISH) -> str:
        texts = {name: _worded(value, wording) for name, value in self.params.items()}
        return wording.translate(self.template).format(**texts)


def _worded(value: object, wording: Wording) -> object:
    if isinstance(value, Message):
        return value.render(wording)
    return wording.number(value) if isinstance(value, float) and math.isfinite(value) else value


def excerpt(value: object, length: int = 40) -> str:
    """The start of a user's text, safe to print inside a message."""
    text = str(value)
    start = "".join(letter if letter.isprintable() else " " for letter in text[:length])
    return f"{start}…" if len(text) > length else start
