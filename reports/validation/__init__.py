"""The validation report of this software (ISO/IEC 17025, 7.11.2): the published examples, run on this installation.

A figure passes where it is within the tolerance of the value that the example's inputs give, and also rounds to
what the source prints, unless the source is known to depart from its own data.
"""

import datetime
import hashlib
import json
import platform
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal

from django.utils import timezone

from budgets import engine
from reports.validation.sources import DEPARTURES, EXAMPLES

FOLDER = Path(__file__).parent / "examples"

# `misprint` is a pass, where the source prints a wrong figure.
FigureVerdict = Literal["passed", "failed", "misprint"]
ValidationVerdict = Literal["passed", "failed"]
# What an example expects at one path of its result.
FigureValue = bool | float | str | None


@dataclass(frozen=True)
class Figure:
    """One figure of an example: as the source prints it, and as this installation calculates it."""

    source: str
    title: str
    path: str
    printed: str | None
    ours: FigureValue
    verdict: FigureVerdict
    note: str = ""


@dataclass(frozen=True)
class Validation:
    at: datetime.datetime
    versions: dict[str, str]
    # Every printed figure, and any other that failed.
    figures: list[Figure]
    checked: int

    @property
    def failures(self) -> int:
        return sum(figure.verdict == "failed" for figure in self.figures)

    @property
    def verdict(self) -> ValidationVerdict:
        return "failed" if self.failures else "passed"


def validate() -> Validation:
    figures = [figure for name in EXAMPLES for figure in _figures(name)]
    listed = [figure for figure in figures if figure.printed or figure.verdict == "failed"]
    return Validation(timezone.localtime(), _versions(), listed, len(figures))


def _versions() -> dict[str, str]:
    code = sorted(Path(engine.__file__).parent.rglob("*.py"))
    return {
        "labuncert": engine.ENGINE_VERSION,
        "Python": platform.python_version(),
        **{name: version(name) for name in ("NumPy", "SciPy", "Pint", "Django")},
        "OS": platform.platform(),
        "SHA-256 (budgets/engine)": hashlib.sha256(b"".join(path.read_bytes() for path in code)).hexdigest(),
    }


def _figure_at(result: Any, path: str) -> FigureValue:
    """`path` comes from an example's file, and may lead into a result of any sort."""
    try:
        for key in path.split("."):
            result = result[int(key)] if isinstance(result, list) else result[key]
    except (LookupError, TypeError):
        return None
    return result


def _rounds_to(ours: FigureValue, printed: str) -> bool:
    if ours is None:
        return False
    half_a_digit = Decimal("0.5000001").scaleb(int(Decimal(printed).as_tuple().exponent))
    return abs(Decimal(ours) - Decimal(printed)) <= half_a_digit


def _figures(name: str) -> Iterator[Figure]:
    example = json.loads(next(FOLDER.glob(f"*/{name}.json")).read_bytes())
    source, title = EXAMPLES[name]
    result = None
    fault = ""
    try:
        result = engine.evaluate(example["document"])
    # Whatever goes wrong is a finding of this report.
    except Exception as error:
        fault = f"{type(error).__name__}: {error}"[:200]
    for path, expected in example["expect"].items():
        ours = _figure_at(result, path)
        printed = expected.get("printed")
        departure = DEPARTURES.get((name, path))
        if "within" in expected:
            holds = isinstance(ours, int | float) and abs(ours - expected["value"]) <= expected["within"]
        else:
            holds = not fault and ours == expected["value"]
        if not holds or (printed and not departure and not _rounds_to(ours, printed)):
            yield Figure(source, str(title), path, printed, ours, "failed", fault or f"≠ {expected['value']}")
        else:
            verdict: FigureVerdict = "misprint" if departure and departure.is_misprint else "passed"
            yield Figure(source, str(title), path, printed, ours, verdict, str(departure.why) if departure else "")
