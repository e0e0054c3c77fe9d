"""Published examples. Each file names its source; `printed` is what that source prints."""

import json

import pytest

from budgets.engine import DocumentError, evaluate, read_document
from tests.documents import assert_figures, cases, warned


@pytest.mark.parametrize("path", cases("*/*.json"), ids=lambda path: path.stem)
def test_case(path):
    case = json.loads(path.read_text("utf-8"))
    text = case.get("text") or json.dumps(case["document"])
    if "refused" in case:
        with pytest.raises(DocumentError) as caught:
            evaluate(read_document(text))
        assert case["refused"] in [problem.code for problem in caught.value.problems]
        return
    result = json.loads(json.dumps(evaluate(read_document(text)), allow_nan=False))
    # Where a figure cannot be had as the user meant it, saying so will do.
    if warned(result) & set(case.get("or_told", ())):
        return
    assert_figures(result, case)
