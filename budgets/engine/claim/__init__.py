"""The one claim that a budget makes: for a result x, its u, k and interval, or why there are none.

Statements, lists, the report's cover and review flags all ask it, and none works U out for itself.
"""

from budgets.engine.claim.claim import Claim

__all__ = ["Claim"]
