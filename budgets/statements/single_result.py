"""A single result against its limits. Nothing is stored, and the address holds the question."""

from django.http import HttpResponse
from django.shortcuts import render

from budgets.access.permissions import SignedInRequest
from budgets.authoring.editor.layout import SINGLE_RESULT
from budgets.authoring.editor.reading import Posted
from budgets.authoring.editor.rendering import as_posted
from budgets.display.single import SingleDisplay
from budgets.engine import DocumentError
from budgets.engine.document.stating import SingleResult
from budgets.engine.document.validation import validate
from budgets.engine.evaluation import evaluate_single_result


def single_result(request: SignedInRequest) -> HttpResponse:
    posted = Posted(request.GET, [SINGLE_RESULT])
    display = None
    faults = {}
    if request.GET:
        try:
            display = SingleDisplay(validate(SingleResult, posted.document), evaluate_single_result(posted.document))
        except DocumentError as error:
            faults = {fault.field or "value": fault.message for fault in posted.place(error.problems)}
    context = {"group": as_posted(SINGLE_RESULT, request.GET, faults), "display": display}
    return render(request, "statements/single_result.html", context, status=400 if faults else 200)
