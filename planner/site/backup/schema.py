"""Which release's tables a database has."""

from django.core.management import CommandError
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor


def applied_migrations(database: BaseDatabaseWrapper) -> list[Migration]:
    """In the order in which they apply. Data that a later release wrote is refused."""
    executor = MigrationExecutor(database)
    loader = executor.loader
    squashed = {key for later in loader.replacements.values() for key in later.replaces}
    unknown = loader.applied_migrations.keys() - loader.graph.nodes.keys() - squashed
    # An app that is no longer installed leaves its records behind.
    if any(app in loader.migrated_apps for app, _name in unknown):
        raise CommandError("This data was written by a later release. Upgrade Castplan first.")
    plan = executor.migration_plan(loader.graph.leaf_nodes(), clean_start=True)
    return [each for each, _ in plan if (each.app_label, each.name) in loader.applied_migrations]


def is_current(database: BaseDatabaseWrapper) -> bool:
    return len(applied_migrations(database)) == len(MigrationExecutor(database).loader.graph.nodes)
