"""Simulated laboratories with a known true value: does a top-down interval cover it? `pytest -s` prints how often."""

import numpy as np
import pytest

from budgets.engine import evaluate
from tests.documents import budget, quantity
from tests.laboratories import LABORATORIES, TRUE_VALUE

COUNT = 600


def document_of(laboratory):
    """The routine result with a factor, or a term, for each study."""
    equation, inputs = "y = x", [quantity("x", laboratory.result)]
    is_relative = laboratory.scale == "relative"
    for number, study in enumerate(laboratory.studies):
        if study["kind"] in ("recovery", "reference_material"):
            equation += f" {'/' if is_relative else '-'} e{number}"
            inputs.append(quantity(f"e{number}", None, {"study": study, "bias": {"treatment": laboratory.treatment}}))
        else:
            equation += f" {'*' if is_relative else '+'} e{number}"
            inputs.append(quantity(f"e{number}", int(is_relative), {"study": study}))
    return budget(equation, *inputs)


@pytest.mark.sweep
@pytest.mark.parametrize("simulate", LABORATORIES, ids=lambda simulate: simulate.__name__)
def test_the_interval_covers_the_true_value_about_as_often_as_it_says(simulate):
    random = np.random.default_rng(12)
    results = [evaluate(document_of(simulate(random))) for _laboratory in range(COUNT)]
    covered = np.mean([abs(result["value"] - TRUE_VALUE) <= result["expanded"] for result in results])
    print(f"\n{simulate.__name__}: {100 * covered:.1f} %")
    # 95.45 % is stated, and 600 laboratories show it to within 2.5 %. Nordtest's way counts some scatter twice.
    assert 0.93 <= covered <= (0.995 if "nordtest" in simulate.__name__ else 0.98)
