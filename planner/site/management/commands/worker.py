"""Run one Celery worker."""

import os
import sys
import threading
from argparse import ArgumentParser
from importlib import import_module
from typing import Any

from django.core.management import BaseCommand, CommandError

from planner.plans import jobs
from planner.site.celery import app


class Command(BaseCommand):
    help = "Solve plans, one at a time. Run as many workers as you like."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        names = [queue.value for queue in jobs.Queue]
        parser.add_argument("--queue", action="append", choices=names, help="default: both")
        parser.add_argument("--check", action="store_true", help="fail if none runs on this host")
        parser.add_argument("--supervised", action="store_true", help="end when input closes")

    def handle(self, *, queue: list[str] | None, check: bool, supervised: bool, **_: Any) -> None:
        if check:
            if not jobs.worker_answers_here():
                raise CommandError("No worker on this host has reported lately.")
            return
        if supervised:
            threading.Thread(target=_end_with_parent, daemon=True).start()
        queues = queue or [queue.value for queue in jobs.Queue]
        import_module("planner.engine.solver")  # now, and not while the first planner waits
        threading.Thread(target=jobs.keep_watch, args=[queues], daemon=True).start()
        # The solo pool leaves the cores to CP-SAT, and works on every platform.
        flags = "--pool solo --without-gossip --without-mingle --without-heartbeat --loglevel ERROR"
        app.start(["--quiet", "worker", *flags.split(), "--queues", ",".join(queues)])


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
