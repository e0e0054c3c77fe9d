import json
import os
import re
import subprocess
from http.client import HTTPConnection

from bench.servers import free_port, wait_for
from labuncert.environment import ROOT


class Installation:
    def __init__(self, folder, database_url):
        self.port = free_port()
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

    def start_demo(self):
        self.passwords = dict(re.findall(r"(analyst|manager|auditor)\s+(\S+)", self.start("demo")))

    def add_administrator(self, password):
        """To the running demonstration, which has none."""
        code = (
            "from budgets.access.services import add_user;"
            f"add_user(User(username='administrator', role='administrator', is_demo=True), {password!r}, actor=None)"
        )
        environment = {**self.environment, "LABUNCERT_DATA": str(self.data / "demo")}
        subprocess.run([ROOT / "run", "manage", "shell", "-c", code], env=environment, check=True)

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

    def sign_in(self, page, username, password=None):
        page.goto(self.address)
        page.locator("[name=username]").fill(username)
        page.locator("[name=password]").fill(password or self.passwords[username])
        with page.expect_navigation():
            page.locator("[name=password]").press("Enter")
        return page
