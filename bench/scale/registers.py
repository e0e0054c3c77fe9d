"""A register on PostgreSQL, and a process in which functions run on it."""

import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import django

from bench.installation import Installation
from budgets.engine.json_data import Json


def _enter(environment: dict[str, str]) -> None:
    os.environ.clear()
    os.environ.update(environment, DJANGO_SETTINGS_MODULE="labuncert.settings")
    django.setup()


def _call(name: str, *arguments: Json) -> Json:
    return resolve_name(f"bench.scale.{name}")(*arguments)


class Register(Installation):
    def __init__(self, folder: Path, database_url: str, procedures: int) -> None:
        super().__init__(folder, database_url, LABUNCERT_API_RATE="1000000")
        self.procedures = procedures
        self._process = self._new_process()

    def _new_process(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _enter, (self.environment,))

    def open(self) -> None:
        self.manage("migrate")
        self.analyst, self.manager, _auditor = self.add_accounts("analyst", "manager", "auditor")

    def inside(self, name: str, *arguments: Json) -> Any:
        """`name` is `module:function`: such a module cannot be imported before Django is set up."""
        return self._process.submit(_call, name, *arguments).result()

    def renew_process(self) -> None:
        """The next call starts a fresh one, whose peak of memory is its own."""
        self._process.shutdown()
        self._process = self._new_process()
