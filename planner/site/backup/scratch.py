"""A short-lived SQLite database, on which a backup is put together or checked."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.sqlite3.base import DatabaseWrapper


@contextmanager
def scratch_database() -> Iterator[tuple[BaseDatabaseWrapper, Path]]:
    """The database and its file. It opens on first use, so the file can be written before."""
    # The system's temporary folder is often held in memory, and a backup can be large.
    with tempfile.TemporaryDirectory(prefix="scratch-", dir=settings.DATA_DIR) as folder:
        file = Path(folder, "factory.sqlite3")
        database = DatabaseWrapper(_settings_for(file), alias=folder)

        connections[folder] = database
        try:
            yield database, file
        finally:
            database.close()
            del connections[folder]


@contextmanager
def as_default(database: BaseDatabaseWrapper) -> Iterator[None]:
    """Make this the default database for a while.

    A data migration that names no database would otherwise reach the factory's.
    """
    factory = connections[DEFAULT_DB_ALIAS]
    connections[DEFAULT_DB_ALIAS] = database
    try:
        yield
    finally:
        connections[DEFAULT_DB_ALIAS] = factory


def _settings_for(file: Path) -> dict[str, Any]:
    given = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": file,
        "OPTIONS": {"init_command": "PRAGMA synchronous=OFF"},
    }
    with_defaults = connections.configure_settings({DEFAULT_DB_ALIAS: given})
    return with_defaults[DEFAULT_DB_ALIAS]
