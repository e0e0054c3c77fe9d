import pytest
from django.core import signals
from django.db import close_old_connections


@pytest.fixture
def whole_requests(db):
    """For calling the WSGI application itself: the end of a request must not end the test's transaction.

    Django's test client undoes this, so ask for it after any fixture that uses that.
    """
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)
