"""A single result against its limits. Nothing is stored, and the address holds the question."""

from django.http import HttpResponse
from django.shortcuts import render

from budgets.access.middleware import SignedInRequest
from budgets.display.single import SingleDisplay
from budgets.engine import DocumentError, evaluate
from budgets.engine.document.stating import SingleResult
from budgets.engine.document.validation import validate
from budgets.register.editor.layout import SINGLE_RESULT
from budgets.register.editor.reading import Posted
from budgets.register.editor.rendering import as_posted


def single_result(request: SignedInRequest) -> HttpResponse:
    posted, display, faults = Posted(request.GET, [SINGLE_RESULT]), None, {}
    if request.GET:
        try:
            display = SingleDisplay(validate(SingleResult, posted.document), evaluate(posted.document))
        except DocumentError as error:
            faults = {fault.field or "value": fault.message for fault in posted.place(error.problems)}
    context = {"group": as_posted(SINGLE_RESULT, request.GET, faults), "display": display}
    return render(request, "register/single_result.html", context, status=400 if faults else 200)
