"""Reading a document and checking its keys."""
