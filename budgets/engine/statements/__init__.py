"""A result as it is stated to a customer."""
