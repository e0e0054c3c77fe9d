import gc
from importlib import import_module

from django.apps import AppConfig


class WiringConfig(AppConfig):
    name = "labuncert"

    def ready(self) -> None:
        # Every process that can queue a job needs our Celery app as the default one.
        import_module("labuncert.celery")
        # At Python 3.11's threshold, a large batch sets off full collections, and takes longer for each result.
        gc.set_threshold(20_000)
