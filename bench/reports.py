"""A report's time against WeasyPrint's alone, and against the count of inputs."""

from functools import partial

from bench import register
from bench.printing import show, verdict
from budgets.engine.json_data import JsonDict

ROUNDS = 3


def product_of(count: int) -> JsonDict:
    component: JsonDict = {"distribution": "rectangular", "half_width": 0.001}
    inputs: list[JsonDict] = [{"symbol": f"x_{index}", "value": 1, "components": [component]} for index in range(count)]
    model = ["y = " + "*".join(str(item["symbol"]) for item in inputs)]
    return {"format": "labuncert/1", "kind": "budget", "measurand": {"symbol": "y"}, "model": model, "inputs": inputs}


def main() -> None:
    from weasyprint import HTML

    from budgets.access.models import User
    from budgets.catalog.models import Procedure
    from budgets.display import formulas
    from budgets.register.models import Revision
    from budgets.register.services import create_budget
    from labuncert.demo import set_up_demo
    from reports.content import report_html, report_pdf
    from reports.pdf import weasyprint_arguments

    def whole(revision: Revision) -> None:
        formulas.forget_pictures()
        report_pdf(revision, "ru", "key")

    def bare(html: str) -> None:
        fetcher, options = weasyprint_arguments(None)
        HTML(string=html, url_fetcher=fetcher).write_pdf(**options)

    set_up_demo(has_worker=True)
    print(f"\nA whole report, against WeasyPrint alone on its HTML; medians of {ROUNDS}")
    for name, code in {"RI 6.2": 1, "QUAM A4": 8, "QUAM A5": 5, "QUAM A7": 6, "The pH paper": 7}.items():
        revision = Revision.objects.get(budget__procedure__code=f"ДЕМО-{code:02d}")
        ours, alone = register.medians(
            [partial(whole, revision), partial(bare, report_html(revision, "ru", "key"))], ROUNDS
        )
        show(name, ours, verdict(ours / alone, "× WeasyPrint's", at_most=1.5))
    procedure = Procedure.objects.earliest("pk")
    analyst = User.objects.get(username="analyst")
    pair = [create_budget(procedure, product_of(count), actor=analyst).latest for count in (15, 150)]
    small, large = register.medians([partial(whole, revision) for revision in pair], ROUNDS)
    show("150 inputs against 15", large, verdict(large / small, "× the time", at_most=12))


register.start()
main()
