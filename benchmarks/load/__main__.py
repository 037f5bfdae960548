"""Time the pages of a large factory, on the embedded set-up. docs/load.md has the method."""

import argparse
import os
import tempfile
from pathlib import Path

import django

from planner.site import environment
from tests.operations.running import App


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--history", type=int, default=1, help="times two years")
    parser.add_argument("--book", type=int, default=1, help="times 10,000 open beams")
    parser.add_argument("--repeats", type=int, default=30, help="requests for each page")
    parser.add_argument("--pages-only", action="store_true")
    parser.add_argument("--keep", type=Path, help="build the factory in this folder, or reuse it")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.keep or Path(scratch)).resolve()
        set_up_django(folder)
        prepare_factory(folder, history=arguments.history, book_size=arguments.book)
        measure(folder, repeats=arguments.repeats, pages_only=arguments.pages_only)


def set_up_django(folder: Path) -> None:
    """Models can be imported only after this, which is why the other steps import their own."""
    for name in ("DATABASE_URL", "REDIS_URL", "CASTPLAN_HTTPS", "SECRET_KEY"):
        os.environ.pop(name, None)
    os.environ["CASTPLAN_DATA_DIR"] = str(folder)
    os.environ["DJANGO_SETTINGS_MODULE"] = "planner.site.settings"

    environment.prepare_data_dir()
    django.setup()


def prepare_factory(folder: Path, *, history: int, book_size: int) -> None:
    from benchmarks.load import factory
    from planner.plans.models import Pour
    from planner.plant.models import Factory
    from planner.site.backup.upgrade import upgrade

    upgrade()
    if not Factory.objects.exists():
        factory.build(history=history, book_size=book_size)
    elif Factory.get().name != factory.NAME:
        raise SystemExit(f"{folder} holds another factory, and the benchmark writes to it.")

    print(f"{Pour.objects.count():,} pours in the database")


def measure(folder: Path, *, repeats: int, pages_only: bool) -> None:
    from benchmarks.load import pages, whole_jobs

    with App(folder) as app:
        pages.time_each(app, repeats)
        if pages_only:
            return

        whole_jobs.time_day_chart(app)
        whole_jobs.time_board(app)
        whole_jobs.time_promises(app)
        whole_jobs.time_crowd(app)

    whole_jobs.time_case_study()


main()
