"""Why a document was refused."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal, Self

from typing_extensions import TypedDict

from budgets.engine.messages import ENGLISH, Message, Wording
from budgets.engine.messages import Message as _

Code = Literal[
    "invalid",
    "syntax",
    "unknown_symbol",
    "circular_model",
    "not_finite",
    "impossible_correlations",
    "dimension",
    "limit",
]


class ProblemData(TypedDict):
    """One cause of a refusal, with its message in the reader's language. A later release may add codes."""

    code: str
    path: str
    message: str


@dataclass(frozen=True)
class Problem:
    """One fault. `path` leads to its key, as `inputs.0.components.1.u`; it is empty for the whole document."""

    code: Code
    path: str
    message: Message

    def as_data(self, wording: Wording = ENGLISH) -> ProblemData:
        return {"code": self.code, "path": self.path, "message": self.message.render(wording)}


class DocumentError(Exception):
    """A document cannot be calculated; `problems` holds every fault that was found."""

    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(problems)
        self.problems = problems

    def __str__(self) -> str:
        return "; ".join(f"{problem.path}: {problem.message.render()}".lstrip(": ") for problem in self.problems)

    @classmethod
    def of(cls, code: Code, message: Message, path: str = "") -> Self:
        return cls([Problem(code, path, message)])

    def as_data(self, wording: Wording = ENGLISH) -> list[ProblemData]:
        return [problem.as_data(wording) for problem in self.problems]


def too_large() -> DocumentError:
    return DocumentError.of("not_finite", _("The numbers are too large to calculate with."))


def join_path(*parts: str | int) -> str:
    return ".".join(str(part) for part in parts if part != "")


@contextmanager
def within(*path: str | int) -> Iterator[None]:
    """Put a path before that of each problem raised inside."""
    try:
        yield
    except DocumentError as error:
        problems = [replace(problem, path=join_path(*path, problem.path)) for problem in error.problems]
        raise DocumentError(problems) from None


class Problems:
    """Gathers the faults of independent parts, so that the user sees them all at once."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []

    def add(self, code: Code, message: Message, *path: str | int) -> None:
        self.problems.append(Problem(code, join_path(*path), message))

    @contextmanager
    def at(self, *path: str | int) -> Iterator[None]:
        try:
            with within(*path):
                yield
        except DocumentError as error:
            self.problems.extend(error.problems)

    def raise_any(self) -> None:
        if self.problems:
            raise DocumentError(self.problems)
