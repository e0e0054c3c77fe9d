"""Where inputs taken from other budgets may share more, or vary more, than their components say."""

from collections.abc import Iterator

from budgets.engine.document.budget import Budget
from budgets.engine.results.warnings import ResultWarning
from budgets.engine.warning_texts import warning_of


def doubt_chains(budget: Budget) -> Iterator[ResultWarning]:
    links = {item.symbol: item.from_budget for item in budget.inputs if item.from_budget}
    ids = {item.symbol: {component.id for component in item.components} for item in budget.inputs} if links else {}
    first_of: dict[str, str] = {}
    for symbol, link in links.items():
        if link.is_nonlinear:
            yield warning_of("source_not_linear", symbol=symbol)
        for number in link.rests_on:
            first = first_of.setdefault(number.partition("-")[0], number)
            if first != number:
                yield warning_of("mixed_revisions", first=first, second=number)
        for merged, hidden in link.merged.items():
            for other in (other for other in ids if other != symbol):
                theirs = links[other].merged if other in links else {}
                elsewhere = ids[other].union(*(sources for key, sources in theirs.items() if key != merged))
                if elsewhere.intersection(hidden):
                    first, second = sorted((symbol, other))
                    yield warning_of("source_hidden", first=first, second=second)
