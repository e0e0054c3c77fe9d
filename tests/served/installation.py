import os
import re
import sqlite3
from contextlib import closing

from bench import installation
from bench.servers import wait_for


class Installation(installation.Installation):
    """The embedded mode, on the Redis that the environment names if it names one."""

    def __init__(self, folder, database_url):
        super().__init__(folder, database_url, REDIS_URL=os.environ.get("REDIS_URL", ""))

    def start(self, *arguments):
        """What it printed."""
        self.process = self.launch(*arguments)
        return self.greeting

    def start_demo(self):
        self.passwords = dict(re.findall(r"(analyst|manager|auditor)\s+(\S+)", self.start("demo")))

    def manage_demo(self, *arguments):
        environment = {**self.environment, "LABUNCERT_DATA": str(self.data / "demo")}
        return self.run("manage", *arguments, env=environment, check=True).stdout

    def await_demo_jobs(self):
        with closing(sqlite3.connect(next(self.data.glob("demo/*.sqlite3")))) as database:
            unfinished = "SELECT 1 FROM register_job WHERE state IN ('queued', 'running')"
            wait_for(lambda: not database.execute(unfinished).fetchall(), 300)

    def add_administrator(self, password):
        """To the running demonstration, which has none."""
        code = (
            "from budgets.access.services import add_user;"
            f"add_user(User(username='administrator', role='administrator', is_demo=True), {password!r}, actor=None)"
        )
        self.manage_demo("shell", "-c", code)

    def sign_in(self, page, username, password=None):
        page.goto(self.address)
        page.locator("[name=username]").fill(username)
        page.locator("[name=password]").fill(password or self.passwords[username])
        with page.expect_navigation():
            page.locator("[name=password]").press("Enter")
        return page
