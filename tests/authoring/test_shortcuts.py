import math

import pytest

from budgets.authoring.editor.reading import PostedBudget
from budgets.authoring.editor.rendering import form_data
from budgets.engine import DocumentError, evaluate
from tests.documents import budget, quantity

ROOT3 = math.sqrt(3)


def posted(kind, texts, value=50, unit="", document=None):
    """The form, with this shortcut added to its first input."""
    data = form_data(document or budget("y = x", quantity("x", value, unit=unit)))
    data.appendlist("g0.components.items", "new")
    data.update({f"new.{key}": text for key, text in {"kind": kind, **texts}.items()})
    return PostedBudget(data)


@pytest.mark.parametrize(
    ("kind", "texts", "u"),
    [
        ("from_certificate", {"expanded": "0,26", "k": "2,6"}, 0.1),
        ("from_certificate", {"expanded": "0,4", "k": "2", "in_per_cent": "on"}, 0.1),
        ("tolerance", {"tolerance": "0,3"}, 0.3 / ROOT3),
        ("tolerance", {"tolerance": "1", "shape": "triangular", "in_per_cent": "on"}, 0.5 / math.sqrt(6)),
        ("last_digit", {"step": "0,01"}, 0.005 / ROOT3),
        ("accuracy_class", {"class": "1,5", "range": "200"}, 3 / ROOT3),
        ("accuracy_class", {"class": "1,5", "basis": "reading"}, 0.75 / ROOT3),
        ("accuracy_class", {"class": "0,02", "basis": "fraction", "d": "0,01", "range": "100"}, 0.015 / ROOT3),
        ("reading_and_digits", {"per_cent": "0,5", "digits": "3", "step": "0,01"}, 0.28 / ROOT3),
        ("reading_and_digits", {"per_cent": "0,5", "digits": "0", "step": "1e-7", "reading": "-200"}, 1 / ROOT3),
        # RI 6.2 and QUAM A2.
        (
            "glassware",
            {"tolerance": "0,15", "temperature": "3", "filling": "0,014", "count": "10", "reading": "250"},
            math.hypot(0.15 / ROOT3, 0.1575 / ROOT3, 0.014),
        ),
        ("weighing", {"linearity": "0,15"}, 0.15 * math.sqrt(2 / 3)),
        (
            "weighing",
            {"linearity": "0", "step": "0,1", "s": "0,05", "count": "10"},
            math.sqrt(2 * (0.01 / 12 + 0.0025)),
        ),
        ("repeatability_limit", {"limit": "0,56", "count": "4"}, 0.1),
        ("reproducibility_limit", {"limit": "14", "in_per_cent": "on"}, 2.5),
        ("error_bound", {"bound": "1"}, 1 / 1.959964),
        ("error_bound", {"bound": "20", "divisor": "two", "in_per_cent": "on"}, 5),
    ],
)
def test_a_shortcut_fills_in_components_and_their_source(kind, texts, u):
    document = posted(kind, {**texts, "document": "Паспорт № 7"}, unit="см³").document
    result = evaluate(document)
    assert (result["u"], result["warnings"]) == (pytest.approx(u, rel=1e-5), [])
    assert all(
        component["source"].endswith(". Паспорт № 7") and component["category"]
        for component in document["inputs"][0]["components"]
    )
    assert evaluate(PostedBudget(form_data(document)).document) == result


@pytest.mark.parametrize(
    ("texts", "unit", "value", "half_width"),
    [({"purity": "99,9"}, "", 0.9995, 0.0005), ({"purity": "99,99", "tolerance": "0,01"}, "%", 99.99, 0.01)],
)
def test_purity_gives_the_value_too(texts, unit, value, half_width):
    [item] = posted("purity", texts, None, unit).document["inputs"]
    assert (item["value"], item["components"][0]["half_width"]) == (value, half_width)


@pytest.mark.parametrize(
    ("formula", "mass"),
    [
        ("KHC8H4O4", 204.2223),
        ("CuSO₄·5H₂O", 249.677),
        ("Са(ОН)2", 74.092),
        ("K4[Fe(CN)6]", 368.3462),
        ("CaSO4*0,5H2O", 145.1415),
    ],
)
def test_molar_masses(formula, mass):
    [item] = posted("molar_mass", {"formula": formula}, None).document["inputs"]
    assert (item["value"], item["unit"]) == (mass, "г/моль")


def test_atoms_of_one_element_are_fully_correlated():
    carbon_dioxide = posted("molar_mass", {"formula": "CO2"}, None).document["inputs"][0]
    assert evaluate(budget("y = x", carbon_dioxide))["u"] == pytest.approx(math.hypot(0.002, 2 * 0.001) / ROOT3)
    both = budget("y = x - M", quantity("M", None), carbon_dioxide)
    assert evaluate(posted("molar_mass", {"formula": "CO"}, document=both).document)["u"] == pytest.approx(
        0.001 / ROOT3
    )


@pytest.mark.parametrize(
    ("kind", "texts", "value", "field"),
    [
        ("tolerance", {"tolerance": "много"}, 1, "tolerance"),
        ("tolerance", {"tolerance": "-1"}, 1, "tolerance"),
        ("glassware", {"tolerance": "0,1"}, 1, "temperature"),
        ("glassware", {"tolerance": "0,1", "temperature": "3"}, 0, "reading"),
        ("accuracy_class", {"class": "1,5"}, 1, "range"),
        ("purity", {"purity": "0,995"}, None, "purity"),
        ("purity", {"purity": "99,5"}, 1, "purity"),
        ("molar_mass", {"formula": "NaCl"}, 40, "formula"),
        *(
            ("molar_mass", {"formula": text}, None, "formula")
            for text in ("CuSO4.5H2O", "nacl", "Xx", "PuO2", "Ca(OH", "()")
        ),
    ],
)
def test_a_shortcut_with_a_fault_gives_no_result_and_keeps_its_text(kind, texts, value, field):
    form = posted(kind, texts, value)
    with pytest.raises(DocumentError) as caught:
        evaluate(form.document)
    assert [fault.field for fault in form.place(caught.value.problems)] == [f"new.{field}"]
    assert all(text in form.document["inputs"][0]["components"][0]["source"] for text in texts.values())
