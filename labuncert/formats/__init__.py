"""Formats of numbers and dates, where Django has none or has other ones."""
