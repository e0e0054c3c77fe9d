"""A top-down budget, drafted from a procedure's own data."""
