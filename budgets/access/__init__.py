"""The laboratory, its users and their roles, API tokens, and the audit trail."""
