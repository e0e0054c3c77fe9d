"""The page on which a table is added to a series or to a procedure's rounds."""

from collections.abc import Callable, Sized

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from budgets.access.permissions import SignedInRequest
from budgets.evidence.views.table_input import TableInput
from budgets.tables.layouts import Layout

Step = Callable[[TableInput], Sized]


def import_page(
    request: SignedInRequest, layout: Layout, check: Step, store: Step, back: str, *, subject: str, hint: str
) -> HttpResponse:
    """Both steps give the rows that are new."""
    table = TableInput(request, layout)
    new = None
    try:
        if table.rows and table.is_ready and "save" in request.POST:
            added = len(store(table))
            message = _("Rows added: %(added)s. Already there: %(held)s.")
            messages.success(request, message % {"added": added, "held": len(table.rows) - added})
            return redirect(back)
        new = len(check(table)) if table.rows else None
    except ValidationError as error:
        table.faults += error.messages
    context = {"table": table, "new": new, "back": back, "subject": subject, "hint": hint}
    return render(request, "evidence/import.html", context)
