"""The services of docker-compose.yml as plain processes, with its folders and addresses exchanged for ours."""

import subprocess
import sys
from pathlib import Path

from ruamel.yaml import YAML

from bench.installation import Installation
from labuncert.environment import ROOT

SERVICES = YAML(typ="safe").load(ROOT / "docker-compose.yml")["services"]


class Composed(Installation):
    def __init__(self, folder):
        super().__init__(folder)
        (folder / "secrets").mkdir()
        self.exchanged = {"/secrets/": f"{folder}/secrets/", "$$": "$", "8000": str(self.port)}

    def ours(self, text):
        for theirs, replacement in self.exchanged.items():
            text = text.replace(theirs, replacement)
        return text

    def make_secrets(self):
        self.succeeds([*SERVICES["secrets"]["entrypoint"], *SERVICES["secrets"]["command"]])
        return [(self.folder / "secrets" / name).read_text().strip() for name in ("postgres", "redis")]

    def use(self, postgres, redis):
        postgres.new_database("labuncert")
        self.exchanged |= {
            "labuncert@postgres:5432": f"postgres@127.0.0.1:{postgres.port}",
            "redis:6379": f"127.0.0.1:{redis.port}",
            "redis-cli": f"redis-cli -p {redis.port}",
        }
        given = {name: self.ours(value) for name, value in SERVICES["web"]["environment"].items() if value}
        self.environment |= given | {"LABUNCERT_HOST": "127.0.0.1", "LABUNCERT_ADDRESS": self.address}

    def up(self, service):
        return self.launch(*SERVICES[service]["command"])

    def is_healthy(self, service):
        form, *command = SERVICES[service]["healthcheck"]["test"]
        return self.succeeds(["sh", "-c", *command] if form == "CMD-SHELL" else command)

    def succeeds(self, command):
        program, *arguments = map(self.ours, command)
        environment = self.environment | {"PATH": f"{Path(sys.executable).parent}:{self.environment['PATH']}"}
        command = [self.command if program == "labuncert" else program, *arguments]
        return not subprocess.run(command, env=environment, capture_output=True).returncode
