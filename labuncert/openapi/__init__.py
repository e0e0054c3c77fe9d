"""The OpenAPI schema of the REST routes, and its page."""
