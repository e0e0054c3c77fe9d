"""Work that a worker does: the life of a job, and the jobs that calculate."""
