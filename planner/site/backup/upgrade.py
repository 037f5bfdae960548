"""Applying migrations without risking the only copy of a factory's data."""

import sys

from django.conf import settings
from django.core.management import call_command
from django.db import connection

from planner.site.backup import backups, schema


def upgrade() -> None:
    """Make the tables, or back them up and bring them to this release."""
    if schema.is_current(connection):
        return

    if schema.applied_migrations(connection):
        backup = backups.save_in_data_dir("before-upgrade")
        notice = f"Upgrading the database. It is backed up in {backup}"
    else:
        notice = f"Setting up a new factory. Its data folder is {settings.DATA_DIR}"
    print(notice, file=sys.stderr)

    call_command("migrate", interactive=False, verbosity=0)
