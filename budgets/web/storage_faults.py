"""Faults of storage, which pass: they are nobody's mistake, and the same work succeeds later."""

import errno
from enum import Enum

from django.db import InterfaceError, OperationalError
from django.utils.translation import gettext_lazy as _


class Fault(Enum):
    NO_ROOM = _("The server cannot write to its disk, which may be full.")
    BUSY = _("The database is busy with other work.")
    DOWN = _("The database cannot be reached.")


_FULL = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
# By how SQLite's name for the error begins, or PostgreSQL's SQLSTATE.
_CODES = {
    Fault.NO_ROOM: ("SQLITE_FULL", "SQLITE_IOERR", "53100", "58030"),
    Fault.BUSY: ("SQLITE_BUSY", "SQLITE_LOCKED", "53300", "40"),
    Fault.DOWN: ("SQLITE_CANTOPEN", "08", "57P"),
}


def fault_of(error: BaseException | None) -> Fault | None:
    """Of the error itself, or of the one that led to it."""
    while error:
        if isinstance(error, OSError) and error.errno in _FULL:
            return Fault.NO_ROOM
        if isinstance(error, OperationalError | InterfaceError):
            code = getattr(error.__cause__, "sqlite_errorname", None) or getattr(error.__cause__, "sqlstate", None)
            # A connection that is lost or refused has no code.
            if not code:
                return Fault.DOWN
            return next((fault for fault, beginnings in _CODES.items() if code.startswith(beginnings)), None)
        error = error.__cause__ or error.__context__
    return None
