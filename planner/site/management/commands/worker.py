"""Run one Celery worker."""

import sys
import time
import warnings
from argparse import SUPPRESS, ArgumentParser
from importlib import import_module
from typing import Any

from celery.exceptions import SecurityWarning
from celery.signals import worker_ready
from django.core.management import BaseCommand, CommandError
from django.db import connection

from planner.plans.worker import jobs, lookout, pulse
from planner.site.backup import schema
from planner.site.workers import ending, supervisor
from planner.site.workers.celery import app

ALL_QUEUES = [queue.value for queue in jobs.Queue]
CELERY_OPTIONS = [
    "--pool=solo",  # leaves the cores to CP-SAT, and works on every platform
    "--without-gossip",
    "--without-mingle",
    "--without-heartbeat",
    "--loglevel=ERROR",
]


class Command(BaseCommand):
    help = "Solve plans, one at a time. Run as many workers as you like."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--queue", action="append", choices=ALL_QUEUES, help="default: both")
        parser.add_argument("--check", action="store_true", help="fail if none runs on this host")
        parser.add_argument("--supervised", action="store_true", help=SUPPRESS)

    def handle(self, *, queue: list[str] | None, check: bool, supervised: bool, **_: Any) -> None:
        if check:
            if not jobs.worker_answers_here():
                raise CommandError("No worker on this host has reported lately.")
            return

        _load_solver()  # now, and not while the first planner waits
        from planner.plans.steel import solving as steel_solving  # which needs the solver

        if supervised:
            ending.with_parent()
            print(supervisor.STARTED, flush=True)
        self._wait_for_tables()

        queues = queue or ALL_QUEUES
        pulse.repeat(jobs.report, queues)
        pulse.repeat(lookout.Lookout().look)
        pulse.repeat(steel_solving.work_for, queues)

        worker_ready.connect(ending.on_signals)  # by then Celery has set its own handlers

        # Celery warns root because of pickled messages, and it accepts only JSON here.
        warnings.simplefilter("ignore", SecurityWarning)
        app.start(["--quiet", "worker", *CELERY_OPTIONS, "--queues", ",".join(queues)])

    def _wait_for_tables(self) -> None:
        """`start` alone migrates, so that a worker may be started before it or beside it."""
        if not schema.is_current(connection):
            notice = "Waiting for `start` to bring the database up to date."
            self.stderr.write(notice, style_func=str)  # not in the red of an error

        while not schema.is_current(connection):
            time.sleep(1)


def _load_solver() -> None:
    try:
        import_module("planner.engine.solver")
    except (ImportError, OSError) as error:  # a library that Windows cannot load gives either
        advice = "Install Castplan again."
        if sys.platform == "win32":
            advice = (
                "OR-Tools needs Microsoft's Visual C++ runtime. Install Castplan again, or install "
                "the Microsoft Visual C++ Redistributable (x64)."
            )
        cause = " ".join(str(error).split())  # one line, which `start` puts on the pages
        raise SystemExit(f"The solver cannot be loaded ({cause}). {advice}") from error
