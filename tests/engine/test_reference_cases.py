"""Published examples. Each file names its source; `printed` is what that source prints."""

import json

import pytest

from budgets.engine import DocumentError, evaluate, read_document
from tests.documents import cases, warned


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
    for place, wanted in case["expect"].items():
        found = result
        for key in place.split("."):
            found = found[int(key) if isinstance(found, list) else key]
        expected = (
            pytest.approx(wanted["value"], abs=wanted["within"], rel=0) if "within" in wanted else wanted["value"]
        )
        assert found == expected, place
    assert warned(result) >= set(case.get("warns", ()))
    assert not warned(result) & set(case.get("never_warns", ()))
