"""One writer at a time for orders, stock and the schedule."""

from collections.abc import Iterator
from contextlib import contextmanager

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
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK_ID])
        yield
