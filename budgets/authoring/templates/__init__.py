"""Budgets with made-up figures that an analyst can start from. Django's HTML templates are in the top `templates/`."""
