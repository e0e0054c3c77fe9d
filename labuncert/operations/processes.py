"""Child processes that never outlive the one that started them."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

_GRACE_SECONDS = 6
_PR_SET_PDEATHSIG = 1


class Service:
    """A Python module, run in a process group of its own."""

    def __init__(self, arguments: list[str], stop_signal: signal.Signals, keep_open: int | None = None) -> None:
        self.arguments = arguments
        self.stop_signal = stop_signal
        self.keep_open = [] if keep_open is None else [keep_open]
        self.process: subprocess.Popen[bytes] | None = None

    @property
    def is_running(self) -> bool:
        return self.process is not None and self.process.poll() is None

    def start(self) -> None:
        self.send(signal.SIGKILL)
        prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
        self.process = subprocess.Popen(  # noqa: S603 our own modules, and no shell
            [sys.executable, "-P", "-m", *self.arguments],
            stdin=subprocess.DEVNULL,
            stdout=sys.stderr,
            pass_fds=self.keep_open,
            start_new_session=True,
            # Linux then sends the signal even if we are killed outright.
            preexec_fn=(lambda: prctl(_PR_SET_PDEATHSIG, int(self.stop_signal))) if prctl else None,
        )

    def send(self, number: signal.Signals) -> None:
        if self.process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, number)


def stop_all(services: list[Service]) -> None:
    for service in services:
        service.send(service.stop_signal)
    deadline = time.monotonic() + _GRACE_SECONDS
    while any(service.is_running for service in services) and time.monotonic() < deadline:
        time.sleep(0.05)
    for service in services:
        service.send(signal.SIGKILL)
        if service.process:
            service.process.wait()
