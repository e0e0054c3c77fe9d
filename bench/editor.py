"""The server's answer to one edit, as the editor's script asks for it: calculated and drawn."""

from functools import partial
from itertools import count
from urllib.parse import urlencode

from bench import register
from bench.printing import show, verdict

ROUNDS = 15


def main() -> None:
    from django.test import Client

    from budgets.access.models import User
    from budgets.access.services import add_user
    from budgets.authoring.editor.rendering import form_data
    from budgets.catalog.services import create_procedure
    from budgets.engine import read_document
    from budgets.register.services import create_budget
    from labuncert.environment import ROOT

    analyst = add_user(User(username="analyst", role="analyst"), "made-up password", actor=None)
    procedure = create_procedure({"code": "1", "name": "Made up"}, actor=analyst)
    client = Client(headers={"Host": "localhost"})
    client.force_login(analyst)
    edits = count(1)

    def edit(address: str, fields: dict[str, list[str]]) -> None:
        name = next(field for field in fields if field.endswith(".value") and fields[field][0])
        value = float(fields[name][0].replace(",", ".")) * (1 + next(edits) * 1e-6)
        body = urlencode(fields | {name: [str(value)]}, doseq=True)
        if not client.post(address, body, "application/x-www-form-urlencoded").json()["is_calculated"]:
            raise RuntimeError("The edit gave no result")

    tasks = []
    for name in ("a1", "a7"):
        document = read_document((ROOT / f"labuncert/demo/budgets/quam-{name}.yaml").read_bytes())
        budget = create_budget(procedure, document, actor=analyst)
        tasks.append(partial(edit, f"/budgets/{budget.pk}/edit/", dict(form_data(document).lists())))
    small, large = register.medians(tasks, ROUNDS)
    print(f"\nAn edit's update; medians of {ROUNDS}")
    show("QUAM A1, 3 inputs", small)
    show("QUAM A7, 33 inputs", large, verdict(large / small, "× the time", at_most=3))


register.start()
main()
