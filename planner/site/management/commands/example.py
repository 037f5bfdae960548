"""Fill an empty factory with an example."""

from argparse import ArgumentParser
from importlib import import_module
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.utils import timezone, translation

from orders.models import Section
from planner.plant.models import Factory, Form
from planner.site.backup.upgrade import upgrade

# Imported only when chosen, because the made-up factory loads OR-Tools.
MODULES = {
    "case-study": "planner.site.examples.case_study",
    "made-up": "planner.site.examples.made_up",
}


class Command(BaseCommand):
    help = "Fill an empty factory with the paper's case study or a made-up factory."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", choices=list(MODULES))
        parser.add_argument("--language", choices=dict(settings.LANGUAGES), default="en")

    def handle(self, *, name: str, language: str, **options: Any) -> None:
        upgrade()
        if Section.objects.exists() or Form.objects.exists():
            raise CommandError("This factory is not empty. Give the example its own --data-dir.")

        example = import_module(MODULES[name])
        with translation.override(language), timezone.override(Factory.get().time_zone):
            example.load()
