import pytest

from tests.documents import budget, normal, quantity


@pytest.mark.parametrize(("unit", "status"), [("В", 400), ("г", 200), ("мг", 200), ("", 200)])
def test_a_cmc_must_convert_to_the_unit_of_the_budgets_in_force(unit, status, budget_in, api, procedure, browser_of):
    document = budget("y = x", quantity("x", 100, normal(1)), monte_carlo={"trials": 20_000})
    budget_in("approved", document | {"measurand": {"symbol": "y", "unit": "мг"}})
    body = {"cmc": {"expanded": 0.001, "unit": unit}, "reason": "Аккредитация"}
    answer = api("manager", "POST", f"procedures/{procedure.pk}/cmc/", body)
    assert answer.status_code == status
    if status == 400:
        [error] = answer.json()["errors"]
        assert (error["code"], error["path"]) == ("dimension", "cmc.unit")
        typed = {"cmc": "0,001", "unit": unit, "reason": "Аккредитация"}
        assert error["message"] in browser_of("manager").post(f"/procedures/{procedure.pk}/cmc/", typed).text
        procedure.refresh_from_db()
        assert procedure.cmc is None
