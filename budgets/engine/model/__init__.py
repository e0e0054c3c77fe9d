"""The formula language, and the system of equations written in it."""
