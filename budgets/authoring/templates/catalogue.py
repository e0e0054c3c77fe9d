"""Every budget template, by its key."""

from budgets.authoring.templates.calibrating import CALIBRATING
from budgets.authoring.templates.testing import TESTING

TEMPLATES = TESTING | CALIBRATING
