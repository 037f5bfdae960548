"""A disk with no room left, as the database's driver reports it."""

import sqlite3
from contextlib import contextmanager
from unittest.mock import patch

from django.db import connection
from psycopg.errors import DiskFull

from planner.common import disk


def _refuse_writes(execute, sql, *rest):
    if not sql.startswith(("INSERT", "UPDATE", "DELETE")):
        return execute(sql, *rest)

    with connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            raise DiskFull("could not extend file: No space left on device")
        error = sqlite3.OperationalError("database or disk is full")
        error.sqlite_errorname = "SQLITE_FULL"
        raise error


@contextmanager
def full_disk():
    """Every write fails. Afterwards the product has forgotten that it did."""
    with patch.object(disk, "_full_until", 0), connection.execute_wrapper(_refuse_writes):
        yield
