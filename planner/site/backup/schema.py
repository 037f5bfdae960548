"""Which release's tables a database has."""

from django.core.management import CommandError
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader


def applied_migrations(database: BaseDatabaseWrapper) -> list[Migration]:
    """The database's migrations, in their order. Data that a later release wrote is refused."""
    executor = MigrationExecutor(database)
    loader = executor.loader
    _refuse_later_release(loader)

    applied = []
    steps = executor.migration_plan(loader.graph.leaf_nodes(), clean_start=True)
    for migration, _backwards in steps:
        if (migration.app_label, migration.name) in loader.applied_migrations:
            applied.append(migration)
    return applied


def is_current(database: BaseDatabaseWrapper) -> bool:
    """Whether the database has all of this release's migrations."""
    applied = applied_migrations(database)
    known = MigrationExecutor(database).loader.graph.nodes
    return len(applied) == len(known)


def _refuse_later_release(loader: MigrationLoader) -> None:
    known = set(loader.graph.nodes)
    for squashed in loader.replacements.values():
        known.update(squashed.replaces)
    unknown = loader.applied_migrations.keys() - known

    # An app that is no longer installed leaves its records behind.
    if any(app in loader.migrated_apps for app, _name in unknown):
        raise CommandError("This data was written by a later release. Upgrade Castplan first.")
