"""The REST routes of budgets, their past, their flags and long simulations."""
