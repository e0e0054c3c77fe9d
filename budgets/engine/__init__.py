"""A document in, a result out. No Django, no files, no clock.

The names exported here are public, and keep working in every later release.
"""

from budgets.engine.document.reading import read_document
from budgets.engine.errors import DocumentError, Problem
from budgets.engine.evaluation import evaluate

# Raised whenever the same document may give other figures.
ENGINE_VERSION = "1.1"

__all__ = ["ENGINE_VERSION", "DocumentError", "Problem", "evaluate", "read_document"]
