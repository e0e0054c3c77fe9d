"""Templates that a budget can start from."""
