"""Propagation of distributions (JCGM 101; QUAM E.3)."""
