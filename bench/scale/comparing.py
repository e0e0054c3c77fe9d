"""The two registers, side by side. They take turns, so that a slow spell of the machine falls on both."""

import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from bench.installation import Installation
from bench.printing import show, verdict
from bench.scale.load import run_clients
from bench.scale.registers import Register
from bench.servers import ARE_INSTALLED, Postgres, Redis, wait_for
from budgets.engine.json_data import JsonDict

PROCEDURES, ROUNDS, SLICES = 2000, 15, 50
_RESULTS: list[JsonDict] = [
    {"procedure": f"M-{number % 20:04d}", "value": 0.1 + number / 10**4} for number in range(100)
]
PAGES: list[tuple[str, str, dict[str, list[JsonDict]] | None]] = [
    *((role, "/", None) for role in ("analyst", "manager", "auditor")),
    *(("manager", f"/{path}", None) for path in ("waiting/", "flags/", "scope/", "qc/", "reports/", "audit/")),
    *(("manager", f"/{path}", None) for path in ("procedures/1/", "budgets/1/revisions/5/", "qc/1/")),
    *(("manager", f"/{path}?q=титр", None) for path in ("", "search/")),
    *(("analyst", f"/api/v1/{path}/", None) for path in ("procedures", "budgets", "in-force", "qc", "qc-results")),
    ("analyst", "/api/v1/qc-results/?series=1", None),
    *(("analyst", "/api/v1/statements/", {"results": _RESULTS[:count]}) for count in (1, 100)),
]


def build(pair: list[Register]) -> None:
    def with_procedures(register: Register) -> None:
        register.open()
        register.inside("filling:add_procedures", register.procedures, register.manager["password"])

    with ThreadPoolExecutor() as threads:
        list(threads.map(with_procedures, pair))
    seconds = [0.0, 0.0]
    for part in range(SLICES):
        for place, register in enumerate(pair):
            count = register.procedures // SLICES
            seconds[place] += register.inside("filling:import_results", part * count, count)
            if part.bit_count() <= 1:
                register.inside("filling:analyse")
    for register in pair:
        register.inside("filling:analyse", True)
        print(" ", register.inside("timing:counts"))
    show("Importing the QC results", seconds[1], verdict(seconds[1] / seconds[0], "× the time", at_most=12))


def commands(pair: list[Register]) -> None:
    for name in ("backup", "verify", "review"):
        for register in pair:
            register.renew_process()
        # The small one runs before and after.
        before, large, after = (register.inside("timing:command", name) for register in (*pair, pair[0]))
        show(f"manage {name}", large[0], verdict(2 * large[0] / (before[0] + after[0]), "× the time", at_most=12))
        print(f"    peak memory: {large[1]:.0f} MB, against {before[1]:.0f} MB", flush=True)


def pages(pair: list[Register]) -> None:
    print(f"\nPages, lists and statements; medians of {ROUNDS}")
    for role, path, body in PAGES:
        times = [
            [register.inside("timing:page", role, path, register.analyst["token"], body) for register in pair]
            for _round in range(ROUNDS + 1)
        ]
        small, large = map(statistics.median, zip(*times[1:], strict=True))
        if path == "/":
            label = f"/ of the {role}"
        elif body:
            label = f"{path} of {len(body['results'])}"
        else:
            label = path
        show(label, large, verdict(large / small, "× the time", at_most=1.5))


def recalculation(site: Register) -> None:
    def has_workers(count: int) -> bool:
        return site.inside("timing:workers") == count

    print("\nCalculating every budget of the small register again; medians of 3")
    times = []
    for count in (1, 2) * 3:
        workers = [site.launch("worker", "--report-processes", "0", LABUNCERT_THREADS="1") for _worker in range(count)]
        wait_for(partial(has_workers, count))
        times.append(site.inside("timing:command", "recalculate")[0])
        site.stop(*workers)
    one, two = statistics.median(times[::2]), statistics.median(times[1::2])
    show("One worker", one)
    show("Two workers", two, verdict(one / two, "× the speed", at_least=1.6))


def load(site: Register, embedded: Installation) -> None:
    print("\nClients that read and write at once")
    for arguments in (["web", "--processes", "2"], ["worker"], ["worker"]):
        site.launch(*arguments)
    run_clients(site, site.analyst, site.manager, 50, "two web processes and two workers")
    site.stop()
    embedded.launch()
    analyst, manager = embedded.add_accounts()
    run_clients(embedded, analyst, manager, 10, "embedded")
    for installation in (site, embedded):
        installation.manage("verify")


def main() -> None:
    print("\nA large register against a tenth of it, on PostgreSQL", flush=True)
    if not ARE_INSTALLED:
        print("  Not measured: it needs PostgreSQL and Redis to be installed.")
        return
    with tempfile.TemporaryDirectory() as name, Postgres() as postgres, Redis() as redis:
        pair = [
            Register(Path(name, str(size)), postgres.new_database(), size) for size in (PROCEDURES // 10, PROCEDURES)
        ]
        embedded = Installation(Path(name, "embedded"))
        try:
            build(pair)
            commands(pair)
            pages(pair)
            for number, register in enumerate(pair):
                register.environment["REDIS_URL"] = f"{redis.url[:-1]}{number}"
                register.renew_process()
            recalculation(pair[0])
            load(pair[1], embedded)
        finally:
            for register in pair:
                register.renew_process()
            for installation in (*pair, embedded):
                installation.stop()
