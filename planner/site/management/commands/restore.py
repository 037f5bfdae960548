"""Read the whole factory from a backup."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from planner.site.backup import backups
from planner.site.backup.upgrade import upgrade


class Command(BaseCommand):
    help = "Read the whole factory from a backup. Castplan may be running."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--replace", action="store_true", help="replace a factory that is not empty"
        )

    def handle(self, *, file: Path, replace: bool, **options: Any) -> None:
        with backups.opened(file) as copy:
            upgrade()

            if not backups.factory_is_empty():
                if not replace:
                    raise CommandError("This factory is not empty. To replace it, pass --replace.")
                replaced = backups.save_in_data_dir("before-restore")
                self.stdout.write(f"What it replaces is backed up in {replaced}")

            backups.replace_factory(copy)

        self.stdout.write(f"The factory is restored from {file}. Everyone has to sign in again.")
