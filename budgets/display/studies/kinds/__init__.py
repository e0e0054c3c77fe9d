"""A module for each kind of study, named as the kind. Each has a `DISPLAY`, which the registry finds."""
