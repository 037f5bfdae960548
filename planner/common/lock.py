"""One writer at a time for orders, stock and the schedule, and one state for each reader."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, transaction

_LOCK_ID = 0xCA57


@contextmanager
def factory_lock() -> Iterator[None]:
    """A transaction that no other holder of this lock runs beside. Also a decorator.

    A factory writes a few times a minute, so one lock costs nothing and rules out both double
    booking and deadlock. Read what you decide on after taking it, and never solve inside it.
    """
    with transaction.atomic():
        # SQLite's transactions are IMMEDIATE, which already admits one writer.
        if connection.vendor == "postgresql":
            _execute(f"SELECT pg_advisory_xact_lock({_LOCK_ID})")
        yield


@contextmanager
def read_only() -> Iterator[None]:
    """See the database as it was at the first query, and refuse any write. No writer waits."""
    is_outermost = not connection.in_atomic_block  # inside a test's transaction it is not
    with _as_sqlite_reader(), transaction.atomic():
        if connection.vendor == "postgresql":
            isolation = "ISOLATION LEVEL REPEATABLE READ, " if is_outermost else ""
            _execute(f"SET TRANSACTION {isolation}READ ONLY")
        yield
        # Unlike a commit, this raises nothing if the connection was lost on the way.
        transaction.set_rollback(True)


@contextmanager
def _as_sqlite_reader() -> Iterator[None]:
    """Meanwhile, SQLite's transactions do not take the lock for writing, and cannot write."""
    if connection.vendor != "sqlite":
        yield
        return

    _execute("PRAGMA query_only = ON")  # first, since connecting sets the mode
    sqlite: Any = connection
    usual_mode, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
    try:
        yield
    finally:
        sqlite.transaction_mode = usual_mode
        _execute("PRAGMA query_only = OFF")


def _execute(statement: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement)
