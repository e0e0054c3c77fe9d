"""The product in processes of its own, on a free port of the loopback address. Tests use it too."""

import json
import os
import subprocess
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from bench.servers import free_port, wait_for
from budgets.engine.json_data import Json

RUN = Path(__file__).resolve().parent.parent / "run"
Account = dict[str, str]

_ADD_ACCOUNTS = """
import json, secrets
from budgets.access import services, tokens
services.change_laboratory({"name": "Made-up laboratory"}, actor=None)
accounts = {role: {"password": secrets.token_hex(8)} for role in ROLES}
for role, account in accounts.items():
    user = services.add_user(User(username=role, role=role), account["password"], actor=None)
    account["token"] = tokens.issue_token(user, actor=None)
print(json.dumps(accounts))
"""


class Installation:
    def __init__(self, folder: Path, database_url: str = "", command: Path = RUN, **settings: str) -> None:
        folder.mkdir(exist_ok=True)
        self.port = free_port()
        self.folder = folder
        self.command = command
        self.address = f"http://127.0.0.1:{self.port}"
        self.data = folder / "data"
        self.log = folder / "log"
        # Whoever runs this may have a real register named in the environment.
        ours = ("LABUNCERT_", "DATABASE_", "REDIS_", "DJANGO_", "PYTHONPATH")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.environment |= {"LABUNCERT_DATA": str(self.data), "LABUNCERT_PORT": str(self.port)}
        self.environment |= {"DATABASE_URL": database_url, **settings}
        self.processes: list[subprocess.Popen[bytes]] = []

    def run(self, *arguments: str | Path, **options: Any) -> subprocess.CompletedProcess[str]:
        options = {"env": self.environment, "cwd": self.folder, "capture_output": True, "timeout": 1800, **options}
        return subprocess.run([self.command, *arguments], text=True, **options)  # noqa: S603

    def manage(self, *arguments: str | Path) -> str:
        answer = self.run("manage", *arguments)
        if answer.returncode:
            raise RuntimeError(answer.stdout + answer.stderr)
        return answer.stdout

    def launch(self, *arguments: str, **settings: str) -> subprocess.Popen[bytes]:
        """Returns once it is ready. All processes share one log."""
        with self.log.open("a") as log:
            begun = log.tell()
            command = [str(self.command), *arguments]
            environment = self.environment | settings
            process = subprocess.Popen(command, env=environment, cwd=self.folder, stdout=log, stderr=log)  # noqa: S603
        self.processes.append(process)
        wait_for(lambda: b"Ctrl-C" in self.log.read_bytes()[begun:] or process.poll() is not None)
        self.greeting = self.log.read_bytes()[begun:].decode()
        if process.poll() is not None:
            raise RuntimeError(self.greeting)
        return process

    def stop(self, *only: subprocess.Popen[bytes]) -> None:
        for process in only or self.processes:
            process.terminate()
        for process in only or self.processes:
            process.wait(20)

    def add_accounts(self, *roles: str) -> list[Account]:
        """To a register that is migrated. Each is named by its role: by default, an analyst and a manager."""
        code = f"ROLES = {roles or ('analyst', 'manager')}{_ADD_ACCOUNTS}"
        return list(json.loads(self.manage("shell", "-v0", "-c", code)).values())

    def request(
        self, method: str, path: str, body: bytes | None = None, port: int = 0, **headers: str
    ) -> tuple[int, Any]:
        """The status, and the JSON or the bytes."""
        with closing(HTTPConnection("127.0.0.1", port or self.port, timeout=600)) as connection:
            connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
            answer = connection.getresponse()
            content = answer.read()
        is_json = "json" in answer.getheader("Content-Type", "")
        return answer.status, json.loads(content) if is_json else content

    def call(
        self, account: Account, method: str, route: str, body: Json | bytes = None, port: int = 0, **more: str
    ) -> tuple[int, Any]:
        headers = {"Authorization": f"Token {account['token']}", "Content_Type": "application/json", **more}
        content = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        return self.request(method, f"/api/v1/{route}", content, port, **headers)
