"""A study and its result, ready to be shown."""
