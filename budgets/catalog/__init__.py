"""The procedures that the laboratory is accredited for."""
