"""A PostgreSQL and a Redis of our own, on free ports of the loopback address. Tests use them too."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Self, TypeVar

import psycopg
import redis

T = TypeVar("T")

_INITDB = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
ARE_INSTALLED = bool(_INITDB and shutil.which("redis-server"))


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def wait_for(condition: Callable[[], T], seconds: float = 120, pause: float = 0.1) -> T:
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError("waited in vain")
        time.sleep(pause)
    return outcome


class Postgres:
    def __init__(self, password: str = "") -> None:
        self.folder = Path(tempfile.mkdtemp(dir="/tmp"))
        self.port = free_port()
        self.password = password
        # PostgreSQL refuses to run as root.
        self.user = "postgres" if os.geteuid() == 0 else None
        self.url = f"postgres://postgres:{password}@127.0.0.1:{self.port}"

    def _run(self, program: str, *arguments: str) -> None:
        command = [str(Path(str(_INITDB)).resolve().with_name(program)), "-D", str(self.folder / "data"), *arguments]
        subprocess.run(command, user=self.user, cwd="/", check=True, stdout=subprocess.DEVNULL)  # noqa: S603

    def __enter__(self) -> Self:
        if self.user:
            shutil.chown(self.folder, self.user)
        secret = self.folder / "password"
        secret.write_text(self.password)
        access = ["-A", "scram-sha-256", f"--pwfile={secret}"] if self.password else ["-A", "trust"]
        self._run("initdb", "-U", "postgres", "-E", "UTF8", "--no-locale", "--no-sync", *access)
        self.start()
        return self

    def start(self) -> None:
        options = f"-p {self.port} -k {self.folder} -h 127.0.0.1"
        self._run("pg_ctl", "-w", "-l", str(self.folder / "log"), "-o", options, "start")

    def crash(self) -> None:
        self._run("pg_ctl", "-w", "-m", "immediate", "stop")

    def new_database(self, name: str = "") -> str:
        name = name or f"register_{uuid.uuid4().hex}"
        with psycopg.connect(f"{self.url}/postgres", autocommit=True) as server:
            server.execute(f"CREATE DATABASE {name}")
        return f"{self.url}/{name}"

    def __exit__(self, *_error: object) -> None:
        with suppress(subprocess.CalledProcessError):
            self.crash()
        shutil.rmtree(self.folder)


class Redis:
    """It keeps nothing on disk, so each start is an empty one."""

    def __init__(self, password: str = "") -> None:
        self.port = free_port()
        self.password = password
        self.url = f"redis://:{password}@127.0.0.1:{self.port}/0"

    def __enter__(self) -> Self:
        self.start()
        return self

    def start(self) -> None:
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--requirepass", self.password]
        self.process = subprocess.Popen(["redis-server", *options], stdout=subprocess.DEVNULL, cwd="/")  # noqa: S603, S607
        wait_for(self._answers, 20)

    def _answers(self) -> bool:
        with suppress(redis.ConnectionError), redis.Redis.from_url(self.url) as client:
            return bool(client.ping())
        return False

    def crash(self) -> None:
        self.process.kill()
        self.process.wait()

    def __exit__(self, *_error: object) -> None:
        self.crash()
