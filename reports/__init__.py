"""The PDF report, and the demonstration laboratory that shows the whole path up to it."""
