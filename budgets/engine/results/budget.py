"""The result of a budget."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from budgets.engine.results.biases import BiasResult
from budgets.engine.results.checks import (
    ErrorBoundsResult,
    KragtenResult,
    ReplicateCheckResult,
    SecondOrderResult,
    TargetResult,
)
from budgets.engine.results.inputs import CorrelationResult, InputResult, QuantityResult, SubtotalsResult
from budgets.engine.results.scope import ScopeResult
from budgets.engine.results.simulation import CoverageCheckResult, MonteCarloResult
from budgets.engine.results.stating import ConformityResult, RoundedStatement
from budgets.engine.results.warnings import ResultWarning

CoverageRule = Literal["normal", "student", "rectangular", "monte_carlo", "fixed"]
Agreement = Literal["linear", "nonlinear", "confirmed", "confirmed_nonlinear", "not_confirmed", "undecided"]


class CrossChecks(TypedDict):
    """Two other answers for u, which show whether first order is enough."""

    kragten: KragtenResult
    # None where inputs are correlated.
    second_order: SecondOrderResult | None


class PropagationFigures(CrossChecks):
    """Where u comes from, and what other methods make of it."""

    inputs: dict[str, InputResult]
    quantities: dict[str, QuantityResult]
    correlations: list[CorrelationResult]
    # The share of u² that the inputs' own percentages leave over.
    correlation_percent: float | None
    subtotals: SubtotalsResult
    biases: NotRequired[list[BiasResult]]
    monte_carlo: NotRequired[MonteCarloResult]
    # A draft has this short run in place of `monte_carlo`.
    quick_check: NotRequired[MonteCarloResult]


class CoverageFigures(TypedDict):
    """The expanded uncertainty, what it covers, and the least that may be stated."""

    k: float
    probability: float
    expanded: float
    coverage_rule: CoverageRule
    # Under the rule `monte_carlo`: the interval, and the quantiles less the value. Not from engine 1.0.
    interval: NotRequired[list[float]]
    deviations: NotRequired[list[float]]
    # Wherever a simulation ran. Not from engine 1.0.
    coverage_check: NotRequired[CoverageCheckResult]
    # Where the document has a CMC. None where that does not cover the value.
    cmc: NotRequired[float | None]


class BudgetFigures(PropagationFigures, CoverageFigures):
    """A budget's figures, before they are stated."""

    # By first order, whatever the rule.
    value: float
    u: float
    u_relative: float | None
    dof: float | None
    expanded_relative: float | None
    # P as it is printed. Not from engine 1.0.
    printed_probability: NotRequired[float]
    # What first order, the two cross-checks and the simulation say together.
    agreement: Agreement


class RequestedParts(TypedDict):
    """The parts that a result has only where its document asks for them."""

    error_bounds: NotRequired[ErrorBoundsResult]
    replicates: NotRequired[ReplicateCheckResult]
    target: NotRequired[TargetResult]
    conformity: NotRequired[ConformityResult]
    points: NotRequired[list["PointResult"]]
    # The largest stated U among the points.
    maximum_expanded: NotRequired[float]
    scope: NotRequired[ScopeResult]


class BudgetResult(BudgetFigures, RequestedParts):
    """A budget, calculated. Infinite degrees of freedom, and a figure that does not exist, are None."""

    # The larger of `expanded` and the CMC, which `statement` rounds. There is no statement where it is 0.
    expanded_stated: float
    statement: RoundedStatement | None
    warnings: list[ResultWarning]


class PointResult(BudgetResult):
    """A budget at one of its points. It has no points and no scope of its own."""

    label: str
