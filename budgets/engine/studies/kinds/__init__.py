"""A module for each kind of study, named as the kind. Each has a `KIND`, which the registry finds."""
