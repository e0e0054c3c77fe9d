"""The parts of a result beyond the form of RI 03-07.13. Pages, the report's annex and the command show them alike."""
