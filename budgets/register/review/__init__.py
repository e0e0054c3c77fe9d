"""Noticing that an approved budget may no longer be true."""
