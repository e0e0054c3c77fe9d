"""The ways in which a service says no."""

from django.core.exceptions import PermissionDenied


class ForbiddenError(PermissionDenied):
    """This person may not do it: HTTP 403."""

    def __init__(self, message: str, code: str = "forbidden") -> None:
        super().__init__(message)
        self.code = code


class WrongStateError(Exception):
    """Nobody can do it to the record as it stands: HTTP 409."""

    def __init__(self, message: str, code: str = "wrong_state") -> None:
        super().__init__(message)
        self.code = code
