"""A budget and its result, ready to be shown. Nothing here calculates."""

from functools import cached_property
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from budgets.display import biases, cause_and_effect, claim, contributions, numbers, stating, terms
from budgets.display.formulas import typeset_equation
from budgets.display.notices import notices_of
from budgets.display.rows import Row, input_row
from budgets.display.topics import across_range, answers, conformity, evidence, improvement, simulation
from budgets.display.topics.topic import Calculated, Table, Topic
from budgets.engine.document.validation import parse_budget

_TOPICS = (
    answers.answers,
    simulation.simulation,
    evidence.biases,
    conformity.conformity,
    across_range.points,
    across_range.scope,
    across_range.error_bounds,
    improvement.target,
    improvement.replicates,
    improvement.subtotals,
    answers.ranking,
)


class BudgetDisplay:
    def __init__(self, document: Any, result: dict[str, Any]) -> None:
        self.budget = parse_budget(document)
        self.result, self._document = result, document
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
        self.coverage, self.is_lopsided = stating.coverage(result), stating.is_lopsided(result)
        self._calculated = Calculated(result, self.symbol, self.unit, self.budget)

    @property
    def interval(self) -> str:
        """Both ends, where they come from Monte Carlo and the statement does not have them."""
        ends = (self.result["statement"] or {}).get("interval")
        if not ends or self.is_lopsided:
            return ""
        ends, power = numbers.with_one_power(*ends)
        return numbers.with_unit(stating.interval(ends) + power, self.unit)

    @property
    def cmc(self) -> str:
        least = self.result.get("cmc")
        return "" if least is None else numbers.with_unit(numbers.significant(least), self.unit)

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
    def quantities(self) -> list[dict[str, str]]:
        """What the other equations give."""
        return [
            {
                "symbol": symbol,
                "value": numbers.with_unit(numbers.estimate(own["value"], own["u"]), own["unit"]),
                "u": numbers.uncertainty(own["u"]),
            }
            for symbol, own in self.result["quantities"].items()
            if symbol != self.symbol
        ]

    @cached_property
    def correlations(self) -> list[dict[str, Any]]:
        sources = [(set(item.between), item.source) for item in self.budget.correlations if item.source]
        return [
            {
                "between": pair["between"],
                "r": numbers.significant(pair["r"]),
                "cause": terms.CORRELATION_CAUSES[pair["cause"]],
                "source": next((source for members, source in sources if members.issuperset(pair["between"])), ""),
            }
            for pair in self.result["correlations"]
        ]

    @cached_property
    def topics(self) -> list[Topic]:
        return [topic for make in _TOPICS if (topic := make(self._calculated))]

    @cached_property
    def studies(self) -> list[Topic]:
        return evidence.studies(self._calculated)

    @property
    def annexes(self) -> list[Topic]:
        return [*filter(None, [self.causes, *self.topics, *self.studies, evidence.certificates(self._calculated)])]

    @property
    def largest(self) -> str:
        """A sentence on the largest U among its points, where that is more than its own."""
        if self.result.get("maximum_expanded", 0) <= self.result["expanded_stated"]:
            return ""
        return next((topic.verdict for topic in self.topics if topic.key == "points"), "")

    @property
    def biases(self) -> list[str]:
        return biases.in_full(biases.of_budget(self.result))

    @property
    def as_routine(self) -> str:
        """What the scope states for a result at the budget's own value, where that is another U than its own."""
        if not (row := self.result.get("scope", {}).get("at_value")):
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
        if not (drawn := cause_and_effect.draw(cause_and_effect.causes_of(self._document), self.symbol)):
            return None
        dismissed = [[str(terms.CATEGORIES[own.category]), own.name, own.reason] for own in self.budget.negligible]
        headings = [_("Source of uncertainty"), _("Name"), _("Reason")]
        details = (
            [Table(headings, dismissed, title=_("Sources judged negligible"), text_columns=3)] if dismissed else []
        )
        note = _("Drawn from the equations and the components, as in QUAM appendix D. Constants are left out.")
        return Topic("causes", _("Cause and effect"), notes=[note], details=details, draw=lambda: drawn)
