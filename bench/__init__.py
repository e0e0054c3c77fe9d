"""`./run bench`: speed and memory beside our peers, as ratios from one run."""
