"""An audit pack: one ZIP with everything about the chosen procedures."""
