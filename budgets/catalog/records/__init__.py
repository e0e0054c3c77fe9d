"""What equipment, certificates and evidence share: each is corrected or retired with a reason, and has files."""
