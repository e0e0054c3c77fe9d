"""Bringing the database up to this release."""

import sys

from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from labuncert.operations.backups import automatic, tables

_UPGRADE_LOCK = 17026


def is_behind() -> bool:
    if tables.unknown_among(tables.applied_migrations()):
        raise CommandError(_("A later release of labuncert wrote this. Install that release, or a newer one."))
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def upgrade() -> None:
    """Without its backup, nothing is migrated. Web servers that start together take turns."""
    try:
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_lock(%s)", [_UPGRADE_LOCK])
        path = automatic.before_migrating() if is_behind() else None
        if path:
            print(_("Before the upgrade, the register was backed up to %(file)s") % {"file": path}, file=sys.stderr)
        # Also with nothing to migrate: it makes any missing trigger again.
        call_command("migrate", verbosity=0)
    finally:
        # Which lets go of the lock.
        connection.close()
