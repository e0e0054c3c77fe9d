import os
import re

from bench import installation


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

    def add_administrator(self, password):
        """To the running demonstration, which has none."""
        code = (
            "from budgets.access.services import add_user;"
            f"add_user(User(username='administrator', role='administrator', is_demo=True), {password!r}, actor=None)"
        )
        environment = {**self.environment, "LABUNCERT_DATA": str(self.data / "demo")}
        self.run("manage", "shell", "-c", code, env=environment, check=True)

    def sign_in(self, page, username, password=None):
        page.goto(self.address)
        page.locator("[name=username]").fill(username)
        page.locator("[name=password]").fill(password or self.passwords[username])
        with page.expect_navigation():
            page.locator("[name=password]").press("Enter")
        return page
