"""The pages of the register, apart from the editor."""
