"""Running an installation: serving, upgrading, backups, health and logs."""
