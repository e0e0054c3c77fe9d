import json
import os
import socket
import subprocess
import time
from http.client import HTTPConnection

from labuncert.environment import ROOT


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return found


class Installation:
    def __init__(self, folder, database_url):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.address, self.data, self.log = f"http://127.0.0.1:{self.port}", folder / "data", folder / "log"
        settings = {"LABUNCERT_DATA": str(self.data), "LABUNCERT_PORT": str(self.port), "DATABASE_URL": database_url}
        self.environment = {**os.environ, **settings, "DJANGO_SETTINGS_MODULE": "labuncert.settings"}
        self.process = None

    def run(self, *arguments):
        return subprocess.run(
            [ROOT / "run", *arguments], env=self.environment, capture_output=True, text=True, timeout=300
        )

    def start(self, *arguments):
        """What it printed."""
        with self.log.open("w") as log:
            self.process = subprocess.Popen([ROOT / "run", *arguments], env=self.environment, stdout=log, stderr=log)
        wait_for(lambda: "Ctrl-C" in self.log.read_text() or self.process.poll() is not None)
        assert self.process.poll() is None, self.log.read_text()
        return self.log.read_text()

    def stop(self):
        if self.process:
            self.process.terminate()
            self.process.wait(10)

    def call(self, account, method, route, body=None):
        """The status, and the JSON or the bytes."""
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        headers = {"Authorization": f"Token {account['token']}", "Content-Type": "application/json"}
        connection.request(method, f"/api/v1/{route}", body and json.dumps(body), headers)
        answer = connection.getresponse()
        content = answer.read()
        connection.close()
        return answer.status, json.loads(content) if "json" in answer.getheader("Content-Type") else content

    def sign_in(self, page, username, password):
        page.goto(self.address)
        page.get_by_label("Имя пользователя").fill(username)
        page.get_by_label("Пароль").fill(password)
        page.get_by_role("button", name="Войти").click()
        return page
