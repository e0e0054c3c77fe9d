"""A warning, as every sort of result carries it."""

from typing import NotRequired

from typing_extensions import TypedDict


class ResultWarning(TypedDict):
    """A doubt about a result, or a note on it."""

    code: str
    message: str
    # What the message names, so that it can be worded again in another language. The keys depend on the code.
    params: dict[str, str | float]
    # The analyst's reason for letting it stand.
    accepted: NotRequired[str]
