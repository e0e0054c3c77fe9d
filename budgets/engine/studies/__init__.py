"""Calculations on a laboratory's own data."""
