"""Units of measurement: reading them, and converting or checking a model by them."""
