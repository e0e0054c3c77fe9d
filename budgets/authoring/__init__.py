"""Ways to write a budget: the editor, templates, and drafting from evidence."""
