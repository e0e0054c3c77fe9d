"""YAML 1.2 to plain data.

The data is built from the parser's events, not by a loader: a loader has lost the commas of `[10,1]`
by then, and would make dates, sets and objects, which no document holds.
"""

import re
from collections.abc import Iterator
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from budgets.engine import limits
from budgets.engine.document.size import too_deep, too_large
from budgets.engine.errors import DocumentError
from budgets.engine.json_data import Json, JsonDict
from budgets.engine.messages import Message as _
from budgets.engine.messages import excerpt

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False, ".inf": float("inf"), ".nan": float("nan")}
_WHOLE = re.compile(r"[-+]?[0-9]{1,29}")
_REAL = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_NUMERIC = r"""[-+0-9.,eE\s\[\]'"]"""
_LONG_RUN = re.compile(f"(?<!{_NUMERIC}){_NUMERIC}{{{2 * limits.OBSERVATIONS},}}")
# A comma or a space may stand inside a number, so these are only the ends that are sure.
_END_OF_NUMBER = re.compile(r"""[0-9](?:['"]| *(?:[]\r\n]|$|,\s|,(?=-?[0-9]+\.)))""")
_TEXT_TAG = "tag:yaml.org,2002:str"

_NodeStart = events.AliasEvent | events.ScalarEvent | events.CollectionStartEvent


def syntax_error(language: str, line: int, column: int, detail: str) -> DocumentError:
    message = _(
        "This is not valid {language}: see line {line}, column {column} ({detail}).",
        language=language,
        line=line,
        column=column,
        detail=excerpt(detail, 120),
    )
    return DocumentError.of("syntax", message)


def duplicate_key(key: str) -> DocumentError:
    return DocumentError.of("syntax", _("The key “{key}” is given twice in one place.", key=excerpt(key)))


def _refuse_long_series(text: str) -> None:
    """Ahead of the parser, which would need many seconds to get to the end of one."""
    for run in _LONG_RUN.finditer(text):
        if len(_END_OF_NUMBER.findall(run[0])) > limits.OBSERVATIONS:
            message = _(
                "Line {line}: a list holds at most {most} values.",
                line=text.count("\n", 0, run.start()) + 1,
                most=limits.OBSERVATIONS,
            )
            raise DocumentError.of("limit", message)


def read_yaml(text: str) -> Json:
    _refuse_long_series(text)
    try:
        return _Builder(text).document()
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        raise syntax_error("YAML", mark.line + 1, mark.column + 1, error.problem or error.context) from None
    # The parser asserts on a %YAML version that it does not know, and lets chr() fail on a bad escape.
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        raise syntax_error("YAML", line, 1, str(error).partition("\n")[0]) from None


class _Builder:
    def __init__(self, text: str) -> None:
        self.text = text
        self.events: Iterator[Any] = YAML(typ="safe", pure=True).parse(text)
        self.anchors: JsonDict = {}
        self.merged_keys = 0

    def document(self) -> Json:
        documents = [
            self.node(next(self.events), 0) for event in self.events if isinstance(event, events.DocumentStartEvent)
        ]
        documents = [document for document in documents if document is not None]
        if len(documents) != 1:
            raise DocumentError.of("syntax", _("A file must hold exactly one document."))
        return documents[0]

    def node(self, event: _NodeStart, depth: int) -> Json:
        if depth > limits.DOCUMENT_DEPTH:
            raise too_deep()
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.fault(event, f"*{event.anchor}")
            return self.anchors[event.anchor]
        if event.tag is not None and event.tag != _TEXT_TAG:
            raise self.fault(event, event.tag)
        if isinstance(event, events.ScalarEvent):
            value = self.scalar(event)
        elif isinstance(event, events.SequenceStartEvent):
            value = [self.node(item, depth + 1) for item in self.children()]
        else:
            value = self.mapping(depth)
        if event.anchor:
            self.anchors[event.anchor] = value
        return value

    def children(self) -> Iterator[_NodeStart]:
        while not isinstance(event := next(self.events), events.CollectionEndEvent):
            yield event

    def mapping(self, depth: int) -> JsonDict:
        mapping: JsonDict = {}
        for event in self.children():
            if not isinstance(event, events.ScalarEvent):
                raise self.fault(event, "?")
            if event.value in mapping:
                raise duplicate_key(event.value)
            mapping[event.value] = self.node(next(self.events), depth + 1)
        merged = mapping.get("<<")
        if not isinstance(merged, dict):
            return mapping
        del mapping["<<"]
        self.merged_keys += len(merged)
        if self.merged_keys > limits.DOCUMENT_BYTES // 4:
            raise too_large()
        return {**merged, **mapping}

    def scalar(self, event: events.ScalarEvent) -> Json:
        text: str = event.value
        if event.style or event.tag:
            return text
        self.refuse_split_number(event)
        if text.lower() in _WORDS:
            return _WORDS[text.lower()]
        if _WHOLE.fullmatch(text):
            return int(text)
        return float(text) if _REAL.fullmatch(text) else text

    def refuse_split_number(self, event: events.ScalarEvent) -> None:
        end = event.end_mark.index
        after = re.match(r",[0-9]+(\.?)", self.text[end : end + 30])
        before = re.search(r"[0-9.]*[0-9]$", event.value[-30:])
        if after and before and "." not in before[0] and not after[1]:
            message = _(
                "Line {line}: inside [ ] or {{ }}, {text} could be one number or two. "
                "Put a decimal number in quotes, or a space after the comma.",
                line=event.end_mark.line + 1,
                text=before[0] + after[0],
            )
            raise DocumentError.of("syntax", message)

    def fault(self, event: _NodeStart, detail: str) -> DocumentError:
        return syntax_error("YAML", event.start_mark.line + 1, event.start_mark.column + 1, detail)
