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
    """Write the factory as it is at one instant to a backup file."""
    with _plain_errors(f"{file} cannot be written"), scratch_database() as (copy, copy_file):
        archive.check_target(file)

        if connection.vendor == "sqlite":
            _copy_pages(source=connection, target=copy)
        else:
            postgresql.dump(copy)

        _prepare_for_packing(copy)
        copy.close()
        archive.pack(copy_file, file.resolve())


def save_in_data_dir(occasion: str) -> Path:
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
            _check_and_migrate(copy)
        except DatabaseError as error:
            raise CommandError(f"{file} is damaged: {error}") from error

        yield copy


def replace_factory(copy: BaseDatabaseWrapper) -> None:
    """Put an opened backup in the factory's place. After any failure, nothing has changed."""
    if connection.vendor == "sqlite":
        _copy_pages(source=copy, target=connection)
    else:
        postgresql.load(copy)


def factory_is_empty() -> bool:
    """Whether a restore would overwrite nothing."""
    for model in apps.get_models():
        is_ours = model.__module__.startswith(("orders.", "planner."))
        if is_ours and model not in LEFT_OUT and model._base_manager.exists():
            return False
    return True


def _prepare_for_packing(copy: BaseDatabaseWrapper) -> None:
    """Delete what a backup leaves out, and make the database one compact file."""
    with copy.cursor() as cursor:
        tables = copy.introspection.table_names(cursor)
        for model in LEFT_OUT:
            if model._meta.db_table in tables:
                cursor.execute(f"DELETE FROM {model._meta.db_table}")

        cursor.execute("PRAGMA journal_mode=DELETE")  # one file, with no log beside it
        cursor.execute("VACUUM")  # deleted rows would stay readable in free pages


def _check_and_migrate(copy: BaseDatabaseWrapper) -> None:
    """Raise DatabaseError unless the copy is a sound factory, and bring it up to this release."""
    findings = copy.cursor().execute("PRAGMA quick_check").fetchall()
    if findings != [("ok",)]:
        raise DatabaseError("its database is corrupt")

    migrated_apps = {migration.app_label for migration in schema.applied_migrations(copy)}
    if "orders" not in migrated_apps:
        raise DatabaseError("it holds no factory")

    with as_default(copy):
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)

    # Reading a row fails if its table lacks a column.
    for model in apps.get_models(include_auto_created=True):
        model._base_manager.using(copy.alias).order_by("pk").first()
    copy.check_constraints()


def _copy_pages(source: BaseDatabaseWrapper, target: BaseDatabaseWrapper) -> None:
    """SQLite's online backup: one snapshot of the source, and one transaction on the target."""
    source.ensure_connection()
    target.ensure_connection()
    with target.wrap_database_errors:
        source.connection.backup(target.connection)


@contextmanager
def _plain_errors(what: str) -> Iterator[None]:
    """Turn a file error into a sentence that starts with `what`."""
    try:
        yield
    except OSError as error:
        raise CommandError(f"{what}: {error.strerror or error}.") from error
