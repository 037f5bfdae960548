"""A short-lived SQLite database, on which a backup is put together or checked."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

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
        options = {"init_command": "PRAGMA synchronous=OFF"}
        given = {"ENGINE": "django.db.backends.sqlite3", "NAME": file, "OPTIONS": options}
        complete = connections.configure_settings({DEFAULT_DB_ALIAS: given})[DEFAULT_DB_ALIAS]
        connections[folder] = database = DatabaseWrapper(complete, alias=folder)
        try:
            yield database, file
        finally:
            database.close()
            del connections[folder]


@contextmanager
def as_default(database: BaseDatabaseWrapper) -> Iterator[None]:
    """While migrating it: a data migration that names no database must not reach the factory's."""
    factory = connections[DEFAULT_DB_ALIAS]
    connections[DEFAULT_DB_ALIAS] = database
    try:
        yield
    finally:
        connections[DEFAULT_DB_ALIAS] = factory
