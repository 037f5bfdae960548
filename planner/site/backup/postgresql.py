"""Copy every row between PostgreSQL and a backup's SQLite database, a few at a time."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.executor import MigrationExecutor
from django.db.models import CharField, ForeignKey, IntegerField, Model

from planner.common.lock import factory_lock
from planner.site.backup import schema
from planner.site.backup.scratch import as_default

Table = type[Model]
# Most columns are of these kinds, whose values both databases take as they are.
PLAIN = (IntegerField, ForeignKey, CharField)


def dump(copy: BaseDatabaseWrapper) -> None:
    """Fill the empty `copy` with the factory as it is at one instant. Writers carry on."""
    tables = _create_same_tables(copy)

    with (
        copy.constraint_checks_disabled(),
        transaction.atomic(copy.alias),
        transaction.atomic(),
        connection.cursor() as source,
        copy.cursor() as target,
    ):
        source.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        # Taken before the snapshot, which a restore's TRUNCATE would otherwise empty.
        source.execute(f"LOCK {_names(tables)} IN ACCESS SHARE MODE")

        _empty(copy, tables)
        for table in tables:
            places = ", ".join("?" for _ in table._meta.concrete_fields)
            insert = f"INSERT INTO {_name_and_columns(table)} VALUES ({places})"
            rows = _rows(table, source=connection.alias, target=copy.alias)
            copy.connection.executemany(insert, rows)

        # The last id ever used, not the highest left: the history names deleted records by id.
        target.execute("DELETE FROM sqlite_sequence WHERE name <> 'django_migrations'")
        for name, sequence in _sequences(tables):
            source.execute(f"SELECT last_value FROM {sequence} WHERE is_called")
            for (last_id,) in source.fetchall():
                target.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, last_id])


@factory_lock()
def load(copy: BaseDatabaseWrapper) -> None:
    """Replace the factory by `copy`, in one transaction. Both have this release's tables."""
    tables = apps.get_models(include_auto_created=True)
    _empty(connection, tables)

    with connection.cursor() as target, _foreign_keys_checked_last(target, tables):
        for table in tables:
            statement = f"COPY {_name_and_columns(table)} FROM STDIN"
            with connection.wrap_database_errors, target.copy(statement) as stream:
                for row in _rows(table, source=copy.alias, target=connection.alias):
                    stream.write_row(row)

        last_ids = dict(copy.connection.execute("SELECT name, seq FROM sqlite_sequence"))
        for name, sequence in _sequences(tables):
            if last_ids.get(name):
                target.execute("SELECT setval(%s, %s)", [sequence, last_ids[name]])

        target.execute(f"ANALYZE {_names(tables)}")


def _create_same_tables(copy: BaseDatabaseWrapper) -> list[Table]:
    """Give `copy` the factory's tables, which are an earlier release's just before an upgrade."""
    backwards = False
    steps = [(migration, backwards) for migration in schema.applied_migrations(connection)]
    with as_default(copy):
        state = MigrationExecutor(copy).migrate(targets=[], plan=steps)
    return state.apps.get_models(include_auto_created=True)


def _rows(table: Table, source: str, target: str) -> Iterator[list[Any]]:
    """The table's rows in one database, with their values as the other stores them."""
    fields = table._meta.concrete_fields
    to_convert = [
        (index, field) for index, field in enumerate(fields) if not isinstance(field, PLAIN)
    ]
    target_database = connections[target]

    names = [field.attname for field in fields]
    rows = table._base_manager.using(source).order_by().values_list(*names)
    for stored in rows.iterator():
        row = list(stored)
        for index, field in to_convert:
            row[index] = field.get_db_prep_save(row[index], target_database)
        yield row


def _empty(database: BaseDatabaseWrapper, tables: Sequence[Table]) -> None:
    names = [table._meta.db_table for table in tables]
    statements = database.ops.sql_flush(no_style(), names, reset_sequences=True)
    database.ops.execute_sql_flush(statements)


@contextmanager
def _foreign_keys_checked_last(cursor: Any, tables: Sequence[Table]) -> Iterator[None]:
    """Adding a key checks it with one join. Keeping it would queue a check for every row."""
    cursor.execute(
        "SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(oid)"
        " FROM pg_constraint WHERE contype = 'f' AND conrelid = ANY(%s::regclass[])",
        [[_name(table) for table in tables]],
    )
    keys = cursor.fetchall()

    for table, name, _definition in keys:
        cursor.execute(f"ALTER TABLE {table} DROP CONSTRAINT {name}")

    yield

    for table, name, definition in keys:
        cursor.execute(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}")


def _sequences(tables: Sequence[Table]) -> list[tuple[str, str]]:
    """Table names, each with the sequence that numbers its rows."""
    found = []
    with connection.cursor() as cursor:
        for table in tables:
            for sequence in connection.introspection.get_sequences(cursor, table._meta.db_table):
                quoted_name = connection.ops.quote_name(sequence["name"])
                found.append((sequence["table"], quoted_name))
    return found


def _name(table: Table) -> str:
    return f'"{table._meta.db_table}"'


def _names(tables: Sequence[Table]) -> str:
    return ", ".join(_name(table) for table in tables)


def _name_and_columns(table: Table) -> str:
    columns = ", ".join(f'"{field.column}"' for field in table._meta.concrete_fields)
    return f"{_name(table)} ({columns})"
