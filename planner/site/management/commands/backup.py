"""Write the whole factory to one file."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import connection

from planner.site.backup import backups, schema


class Command(BaseCommand):
    help = "Write the whole factory to one file. Castplan may be running."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a zip file; an earlier backup is replaced")

    def handle(self, *, file: Path, **options: Any) -> None:
        # A mistyped folder must not pass for a good backup, night after night.
        if not schema.applied_migrations(connection):
            where = settings.DATABASES["default"]["NAME"]
            raise CommandError(f"There is no factory in {where}. Check --data-dir or DATABASE_URL.")

        backups.save(file)
        self.stdout.write(f"The factory is backed up in {file}")
