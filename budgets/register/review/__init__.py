"""Noticing that an approved budget may no longer be true.

A new flag needs a `Cause` in `models/flags.py`, a check that yields its `Finding`, and a line in `checks.CHECKS`.
"""
