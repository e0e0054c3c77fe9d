"""Run by test_kinds.py, in a copy of the product that has the made-up kind."""

import json
import math

import pytest
from django.core.management import call_command

from budgets.engine import evaluate
from budgets.evidence.models import Study
from labuncert.management.commands.store_schema import STORED
from tests.documents import budget, quantity, study
from tests.evidence.test_records import hidden_fields

SPREAD = study("spread", values=[1, 2, 4], margin=2)
U = 6 / math.sqrt(12)


def test_it_is_calculated_alone_and_in_a_component():
    assert evaluate(SPREAD)["width"] == 3
    result = evaluate(budget("y = x", quantity("x", 5, {"study": SPREAD})))
    assert result["u"] == pytest.approx(U)
    assert [warning["message"] for warning in result["warnings"]] == ["Study “x”: The range rests on few results."]


def test_it_is_entered_shown_and_drafted_from(api, browser_of, procedure):
    browser = browser_of("analyst")
    kinds = browser.get(f"/procedures/{procedure.pk}/studies/new/").text
    assert kinds.index("/variogram/") < kinds.index("Spread of results")
    url = f"/procedures/{procedure.pk}/studies/new/spread/"
    form = {"table": "1\n2\n4", "margin": "2"}
    preview = browser.post(url, form).text
    assert "Safety margin" in preview
    page = browser.post(url, {**form, **hidden_fields(preview), "save": ""}, follow=True).text
    assert "The spread gives" in page

    choices = {"precision": f"study-{Study.objects.get().pk}", "value": 5}
    drafted = api("analyst", "POST", f"procedures/{procedure.pk}/draft/", choices).json()
    assert "The spread gives" in browser.get(f"/budgets/{drafted['id']}/", follow=True).text


@pytest.mark.django_db
def test_it_needs_no_migration():
    call_command("makemigrations", "--check", "--dry-run")


def test_the_schema_takes_it():
    call_command("store_schema")
    assert {"DocSpread", "SpreadResult"} <= json.loads(STORED.read_bytes())["components"]["schemas"].keys()
