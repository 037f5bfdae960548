"""Times the pages of a large factory, on the embedded set-up. docs/load.md has the method."""

import argparse
import os
import tempfile
from pathlib import Path

import django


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
        for name in ("DATABASE_URL", "REDIS_URL", "CASTPLAN_HTTPS"):
            os.environ.pop(name, None)
        os.environ["CASTPLAN_DATA_DIR"] = str(folder)
        os.environ["DJANGO_SETTINGS_MODULE"] = "planner.site.settings"
        measure(folder, arguments)


def measure(folder: Path, arguments: argparse.Namespace) -> None:
    from planner.site import environment

    environment.prepare_data_dir()
    django.setup()

    from benchmarks.load import factory, measures, server
    from planner.plans.models import Pour
    from planner.plant.models import Factory
    from planner.site.backup.upgrade import upgrade

    upgrade()
    if not Factory.objects.exists():
        factory.build(arguments.history, arguments.book)
    elif Factory.get().name != factory.NAME:
        raise SystemExit(f"{folder} holds another factory, and the benchmark writes to it.")
    print(f"{Pour.objects.count():,} pours in the database")
    with server.running(folder) as app:
        measures.each_page(app, arguments.repeats)
        if arguments.pages_only:
            return
        measures.day_chart(app)
        measures.promise(app)
        measures.crowd(app)
    measures.case_study()


main()
