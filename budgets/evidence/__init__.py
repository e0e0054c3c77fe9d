"""Validation studies, quality control and proficiency testing, and the importer of their tables."""
