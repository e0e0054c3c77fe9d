"""One search through the whole register."""

from django.db.models import Model, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from budgets.access.permissions import SignedInRequest
from budgets.catalog.models import Certificate, Item, Procedure
from budgets.evidence.models import Round, Series, Study
from budgets.register.models import Revision
from budgets.web.listing import Searched, matching

_MOST_OF_A_SORT = 20
PROCEDURE_TEXTS = ("code", "name", "standard", "object", "area")


def named(pattern: str) -> QuerySet[Revision]:
    """The current revisions that have it in their title, their matrix or the name of a quantity."""
    return Revision.objects.current().filter(names__text__regex=pattern)


def in_budget(path: str) -> Searched:
    """`path` leads from the rows that are searched to a revision's id."""
    return lambda pattern: Q(**{f"{path}__in": named(pattern).values("pk")})


def search(request: SignedInRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()
    revisions = Revision.objects.current().select_related("budget__procedure")
    of_procedure = ("procedure__code", "procedure__name")
    sorts: list[tuple[str, QuerySet[Model], tuple[Searched, ...]]] = [
        (_("Procedures"), Procedure.objects.all(), PROCEDURE_TEXTS),
        (_("Uncertainty budgets"), revisions, (in_budget("pk"), "budget__procedure__code", "budget__procedure__name")),
        (_("Studies"), Study.objects.defer("rows"), ("title", "matrix", "operator", "notes", *of_procedure)),
        (_("Quality control"), Series.objects.select_related("instrument"), ("material", "level", *of_procedure)),
        (_("Proficiency testing"), Round.objects.all(), ("provider", "name", "matrix", "procedure__code")),
        (_("Equipment and reference materials"), Item.objects.all(), ("name", "identifier", "maker", "notes")),
        (_("Certificates"), Certificate.objects.select_related("item"), ("number", "issuer", "item__name")),
    ]
    matches = [
        (title, list(matching(rows, text, fields)[: _MOST_OF_A_SORT + 1])) for title, rows, fields in sorts if text
    ]
    budget, _dash, number = text.partition("-")
    if all(part.isascii() and part.isdecimal() and len(part) < 9 for part in (budget, number)):
        matches.insert(0, (_("Report"), list(Revision.objects.filter(budget=int(budget), number=int(number)))))
    context = {"text": text, "matches": [(title, rows) for title, rows in matches if rows], "most": _MOST_OF_A_SORT}
    return render(request, "register/search.html", context)
