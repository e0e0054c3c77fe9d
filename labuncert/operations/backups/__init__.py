"""One file that holds the whole register, whatever its database. docs/administration.md has the format."""
