"""Budgets, their revisions and approval, and the jobs that check them."""
