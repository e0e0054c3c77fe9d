"""Wiring: settings, routes, the Celery app and the command."""

import os

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labuncert.settings")
