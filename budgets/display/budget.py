"""A budget and its result, ready to be shown. Nothing here calculates."""

from functools import cached_property
from typing import NamedTuple

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from budgets.display import biases, cause_and_effect, claim, contributions, numbers, stating, terms
from budgets.display.formulas import typeset_equation
from budgets.display.notices import notices_of
from budgets.display.result_parts import routine_row
from budgets.display.rows import Row, input_row
from budgets.display.topics import across_range, conformity, cross_checks, evidence, improvement, simulation
from budgets.display.topics.topic import Calculated, Table, Topic
from budgets.engine.document.validation import parse_budget
from budgets.engine.json_data import Json
from budgets.engine.results.budget import BudgetResult

_TOPICS = (
    cross_checks.interval_check,
    simulation.simulation,
    evidence.biases,
    conformity.conformity,
    across_range.points,
    across_range.scope,
    across_range.error_bounds,
    improvement.target,
    improvement.replicates,
    improvement.subtotals,
    cross_checks.ranking,
)


class DerivedQuantity(NamedTuple):
    """What one of the model's other equations gives, as text."""

    symbol: str
    value: str
    u: str


class CorrelatedPair(NamedTuple):
    """Two correlated inputs, as text."""

    between: list[str]
    r: str
    cause: StrOrPromise
    source: str


class BudgetDisplay:
    def __init__(self, document: Json, result: BudgetResult) -> None:
        self.budget = parse_budget(document)
        self.result = result
        self._document = document
        self.symbol, self.unit = self.budget.measurand.symbol, self.budget.measurand.unit
        self.rows = [input_row(item, result["inputs"][item.symbol]) for item in self.budget.inputs]
        self.warnings = notices_of(self.budget, result)

        self.value = numbers.estimate(result["value"], result["u"])
        self.u = numbers.significant(result["u"], 3)
        self.dof = numbers.dof(result["dof"])
        self.k = stating.k(result)
        self.probability = stating.probability(result)
        self.probability_percent = stating.probability(result, 100)
        self.expanded = stating.expanded(result, self.unit)
        self.statement = stating.statement(result, self.unit)
        self.reason_for_k = stating.reason_for_k(result, self.budget.coverage.rule == "auto")
        self.expanded_percent = stating.expanded_percent(result)
        self.coverage = stating.coverage(result)
        self.is_lopsided = stating.is_lopsided(result)
        self._calculated = Calculated(result, self.symbol, self.unit, self.budget)

    @property
    def interval(self) -> str:
        """Both ends, where they come from Monte Carlo and the statement does not have them."""
        rounded = self.result["statement"]
        if not rounded or "interval" not in rounded or self.is_lopsided:
            return ""
        ends, power = numbers.with_one_power(*rounded["interval"])
        return numbers.with_unit(stating.interval(ends) + power, self.unit)

    @property
    def cmc(self) -> str:
        if "cmc" not in self.result or self.result["cmc"] is None:
            return ""
        return numbers.with_unit(numbers.significant(self.result["cmc"]), self.unit)

    @property
    def is_raised_to_cmc(self) -> bool:
        return self.result["expanded_stated"] > self.result["expanded"]

    @property
    def correlation_percent(self) -> str:
        return numbers.places(self.result["correlation_percent"], 1) if self.result["correlations"] else ""

    @property
    def has_minor_inputs(self) -> bool:
        return any(row.is_minor for row in self.rows)

    @property
    def has_long_figures(self) -> bool:
        """Whether table Б.4 needs smaller letters to fit a page."""
        values = [self.value, *(row.value for row in self.rows)]
        units = " ".join([self.unit, *(row.unit for row in self.rows)]).split()
        return max(map(len, values)) + max(map(len, units), default=0) > 21

    @cached_property
    def equations(self) -> list[SafeString]:
        return [typeset_equation(text) for text in self.budget.model]

    @property
    def measured_terms(self) -> list[Row]:
        """The inputs whose sensitivity was found by experiment."""
        return [row for row, item in zip(self.rows, self.budget.inputs, strict=True) if item.sensitivity is not None]

    @property
    def quantities(self) -> list[DerivedQuantity]:
        return [
            DerivedQuantity(
                symbol,
                numbers.with_unit(numbers.estimate(quantity["value"], quantity["u"]), quantity["unit"]),
                numbers.uncertainty(quantity["u"]),
            )
            for symbol, quantity in self.result["quantities"].items()
            if symbol != self.symbol
        ]

    @cached_property
    def correlations(self) -> list[CorrelatedPair]:
        sources = [(set(item.between), item.source) for item in self.budget.correlations if item.source]
        return [
            CorrelatedPair(
                pair["between"],
                numbers.significant(pair["r"]),
                terms.CORRELATION_CAUSES[pair["cause"]],
                next((source for members, source in sources if members.issuperset(pair["between"])), ""),
            )
            for pair in self.result["correlations"]
        ]

    @cached_property
    def topics(self) -> list[Topic]:
        topics = (make(self._calculated) for make in _TOPICS)
        return [topic for topic in topics if topic]

    @cached_property
    def studies(self) -> list[Topic]:
        return evidence.studies(self._calculated)

    @property
    def annexes(self) -> list[Topic]:
        return [*filter(None, [self.causes, *self.topics, *self.studies, evidence.certificates(self._calculated)])]

    @property
    def largest(self) -> str:
        """A sentence on the largest U among its points, where that is more than its own."""
        if "maximum_expanded" not in self.result or self.result["maximum_expanded"] <= self.result["expanded_stated"]:
            return ""
        return next((topic.verdict for topic in self.topics if topic.key == "points"), "")

    @property
    def biases(self) -> list[str]:
        return biases.in_full(biases.of_budget(self.result))

    @property
    def as_routine(self) -> str:
        """What the scope states for a result at the budget's own value, where that is another U than its own."""
        if not (row := routine_row(self.result)):
            return ""
        stated = stating.statement(row, self.unit)
        return "" if stated == self.statement else f"{stated}; {stating.coverage(row)}"

    @property
    def scope_statements(self) -> list[tuple[str, str]]:
        return claim.scope_statements(self._calculated)

    @cached_property
    def chart(self) -> SafeString | None:
        return contributions.of_budget(self.rows, self.result["correlation_percent"])

    @cached_property
    def causes(self) -> Topic | None:
        diagram = cause_and_effect.draw(cause_and_effect.causes_of(self._document), self.symbol)
        if not diagram:
            return None
        details = []
        if negligible := self.budget.negligible:
            headings = [_("Source of uncertainty"), _("Name"), _("Reason")]
            rows = [[str(terms.CATEGORIES[source.category]), source.name, source.reason] for source in negligible]
            details.append(Table(headings, rows, title=_("Sources judged negligible"), text_columns=3))
        note = _("Drawn from the equations and the components, as in QUAM appendix D. Constants are left out.")
        return Topic("causes", _("Cause and effect"), notes=[note], details=details, draw=lambda: diagram)
