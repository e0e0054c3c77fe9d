"""The processes that are timed, and the tasks that they get."""

import json
import re
import statistics
import subprocess
import sys
from pathlib import Path

from bench.peers import CONTENDERS, Inputs, Task, Timing
from budgets.engine import read_document
from budgets.engine.evaluation import evaluate_budget
from budgets.engine.json_data import JsonDict

ROOT = Path(__file__).resolve().parent.parent
_PEERS = Path(sys.prefix) / "peers"


def install_peers() -> None:
    wanted = ROOT / "bench" / "peers.txt"
    installed = _PEERS / "peers.txt"
    if installed.exists() and installed.read_text() == wanted.read_text():
        return
    print("Installing MetroloPy and SUNCAL into an environment of their own …", file=sys.stderr)
    for command in (
        [sys.executable, "-m", "venv", "--clear", str(_PEERS)],
        [str(_PEERS / "bin" / "python"), "-m", "pip", "install", "-q", "-r", str(wanted)],
    ):
        subprocess.run(command, stdout=sys.stderr, check=True)  # noqa: S603 our own commands
    installed.write_text(wanted.read_text())


def example(name: str) -> Task:
    """A QUAM example without its texts and units, which the peers do not get either."""
    full = read_document((ROOT / "labuncert" / "demo" / "budgets" / f"quam-{name.lower()}.yaml").read_bytes())
    inputs: Inputs = {}
    for symbol, figures in evaluate_budget(full)["inputs"].items():
        parts = [
            (part["kind"], part["u"] if part["kind"] == "normal" else part["size"]) for part in figures["components"]
        ]
        inputs[symbol] = (figures["value"], parts)
    return task_of(name, full["model"], inputs)


def task_of(name: str, equations: list[str], inputs: Inputs) -> Task:
    measurand = equations[0].partition("=")[0].strip()
    items: list[JsonDict] = [
        {
            "symbol": symbol,
            "value": value,
            "components": [
                {"distribution": shape, "u" if shape == "normal" else "half_width": size} for shape, size in parts
            ],
        }
        for symbol, (value, parts) in inputs.items()
    ]
    document: JsonDict = {
        "format": "labuncert/1",
        "kind": "budget",
        "measurand": {"symbol": measurand},
        "model": equations,
    }
    # SUNCAL would simulate and summarise every equation, so it gets them as one.
    whole = equations[0]
    for symbol, _equals, expression in (equation.partition(" = ") for equation in equations[1:]):
        whole = re.sub(rf"\b{symbol}\b", f"({expression})", whole)
    return {
        "name": name,
        "measurand": measurand,
        "equations": [whole],
        "inputs": inputs,
        "document": {**document, "inputs": items},
    }


class Contender:
    """A process of its own, so that one contender's memory and caches do not touch another's."""

    def __init__(self, name: str) -> None:
        self.name = name
        is_peer = name in CONTENDERS
        python = str(_PEERS / "bin" / "python") if is_peer else sys.executable
        self.process = subprocess.Popen(  # noqa: S603 our own modules
            [python, "-m", "bench.peers" if is_peer else "bench.ours"],
            cwd=ROOT,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def ask(self, task: Task) -> Timing:
        print(json.dumps({**task, "contender": self.name}), file=self.process.stdin, flush=True)
        line = self.process.stdout and self.process.stdout.readline()
        if not line:
            sys.exit(f"{self.name} stopped; its error is above.")
        return json.loads(line)

    def close(self) -> None:
        self.process.communicate()


def race(entries: list[tuple[str, Task]], rounds: int) -> list[Timing]:
    """Each entry's median seconds and last figures. They take turns, so a busy moment slows all alike."""
    contenders = {name: Contender(name) for name in dict(entries)}
    # The first round only warms up: it loads libraries and fills caches.
    answers = [[contenders[name].ask(task) for name, task in entries] for _round in range(rounds + 1)][1:]
    for contender in contenders.values():
        contender.close()
    medians = [statistics.median(timing["seconds"] for timing in timings) for timings in zip(*answers, strict=True)]
    return [{**last, "seconds": seconds} for last, seconds in zip(answers[-1], medians, strict=True)]
