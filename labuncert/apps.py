import gc
from importlib import import_module

from django.apps import AppConfig


class WiringConfig(AppConfig):
    name = "labuncert"

    def ready(self) -> None:
        # Every process that can queue a job needs our Celery app as the default one.
        import_module("labuncert.celery")
        # What is loaded by now stays to the end, so no collection need go through it again.
        gc.freeze()
