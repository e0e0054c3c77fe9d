"""The engine, its display, and the Django apps of the register."""
