"""Short ways to write the documents that tests need."""

import io
import json
from pathlib import Path

import pytest
from pypdf import PdfReader

from budgets.engine import DocumentError, evaluate
from labuncert.environment import ROOT

PASSWORD = "a long test password"


def cases(pattern):
    """Those with printed figures ship with the product, for its validation report."""
    folders = (Path(__file__).parent / "cases", ROOT / "reports/validation/examples")
    return sorted(path for folder in folders for path in folder.glob(pattern))


def case(name):
    return json.loads(cases(f"*/{name}.json")[0].read_text("utf-8"))["document"]


def normal(u, **keys):
    return {"distribution": "normal", "u": u, **keys}


def rectangular(half_width, **keys):
    return {"distribution": "rectangular", "half_width": half_width, **keys}


def quantity(symbol, value, *components, **keys):
    return {"symbol": symbol, "value": value, "components": list(components), **keys}


def budget(model, *inputs, **keys):
    model = [model] if isinstance(model, str) else model
    measurand = {"symbol": model[0].partition("=")[0].strip()}
    document = {"format": "labuncert/1", "kind": "budget", "measurand": measurand, "model": model}
    return {**document, "inputs": list(inputs) or [quantity("x", 1, normal(0.1))], **keys}


def study(kind, **keys):
    return {"format": "labuncert/1", "kind": kind, **keys}


def refusal(document):
    """The code and path of each fault."""
    with pytest.raises(DocumentError) as caught:
        evaluate(document)
    return [(problem.code, problem.path) for problem in caught.value.problems]


def warned(result):
    return {warning["code"] for warning in result["warnings"]}


def assert_figures(result, case):
    """Each figure that a case expects, by its path, and its warnings."""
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


def pdf_pages(pdf):
    """Each page's text, with its white space folded."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]
