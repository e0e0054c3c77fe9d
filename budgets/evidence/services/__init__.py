"""Every change to evidence that is more than a plain correction."""
