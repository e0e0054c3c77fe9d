"""Tables as people keep them, in and out. Nothing here needs a database."""
