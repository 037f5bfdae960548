"""The whole factory to one file and back, while Castplan runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.contrib.sessions.models import Session
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.utils import timezone

from planner.plans.models import Worker
from planner.site.backup import archive, postgresql, schema
from planner.site.backup.scratch import as_default, scratch_database

# Not the factory's data: a session's key would sign its reader in, and workers report again.
LEFT_OUT = (Session, Worker)


def save(file: Path) -> None:
    with _plain_errors(f"{file} cannot be written"), scratch_database() as (copy, copy_file):
        archive.check_target(file)
        if connection.vendor == "sqlite":
            _copy_pages(connection, copy)
        else:
            postgresql.dump(copy)
        with copy.cursor() as cursor:
            present = copy.introspection.table_names(cursor)
            for table in {model._meta.db_table for model in LEFT_OUT}.intersection(present):
                cursor.execute(f"DELETE FROM {table}")
            cursor.execute("PRAGMA journal_mode=DELETE")  # one file, with no log beside it
            cursor.execute("VACUUM")  # deleted rows would stay readable in free pages
        copy.close()
        archive.pack(copy_file, file.resolve())


def keep(occasion: str) -> Path:
    """Back up into the data folder, before a step that cannot be undone."""
    file = settings.DATA_DIR / f"{occasion}-{timezone.now():%Y%m%d-%H%M%S-%f}.zip"
    save(file)
    return file


@contextmanager
def opened(file: Path) -> Iterator[BaseDatabaseWrapper]:
    """A copy of the backup's database, checked and brought up to this release."""
    with scratch_database() as (copy, copy_file):
        with _plain_errors(f"{file} cannot be read"):
            archive.unpack(file, copy_file)
        try:
            if copy.cursor().execute("PRAGMA quick_check").fetchall() != [("ok",)]:
                raise DatabaseError("its database is corrupt")
            if not any(each.app_label == "orders" for each in schema.applied_migrations(copy)):
                raise DatabaseError("it holds no factory")
            with as_default(copy):
                call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
            for model in apps.get_models(include_auto_created=True):
                model._base_manager.using(copy.alias).order_by("pk").first()  # has every column
            copy.check_constraints()
        except DatabaseError as error:
            raise CommandError(f"{file} is damaged: {error}") from error
        yield copy


def replace_factory(copy: BaseDatabaseWrapper) -> None:
    """All of it or, after any failure, none."""
    if connection.vendor == "sqlite":
        _copy_pages(copy, connection)
    else:
        postgresql.load(copy)


def factory_is_empty() -> bool:
    ours = (m for m in apps.get_models() if m.__module__.startswith(("orders.", "planner.")))
    return not any(model._base_manager.exists() for model in ours if model not in LEFT_OUT)


def _copy_pages(source: BaseDatabaseWrapper, target: BaseDatabaseWrapper) -> None:
    """SQLite's online backup: one snapshot of the source, and one transaction on the target."""
    source.ensure_connection()
    target.ensure_connection()
    with target.wrap_database_errors:
        source.connection.backup(target.connection)


@contextmanager
def _plain_errors(what: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CommandError(f"{what}: {error.strerror or error}.") from error
