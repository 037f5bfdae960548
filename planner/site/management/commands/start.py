"""Bring the data up to date, then run the web server and its workers until told to stop."""

import gc
import signal
import threading
import webbrowser
from argparse import ArgumentParser
from importlib import import_module
from ipaddress import ip_address
from socket import gethostname
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, call_command
from django.db import connection

from planner.plans.charts.style import chart
from planner.plans.worker import lookout, pulse
from planner.plans.worker.jobs import Queue
from planner.site.accounts import first_visit
from planner.site.backup import daily
from planner.site.backup.upgrade import upgrade
from planner.site.web import server
from planner.site.workers import embedded_broker
from planner.site.workers.supervisor import Supervisor

STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGBREAK")  # the last is Ctrl-Break, on Windows


class Command(BaseCommand):
    help = "Run the web server and its workers, until Ctrl-C or SIGTERM."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 serves the network")
        parser.add_argument("--no-worker", action="store_true", help="workers run elsewhere")
        parser.add_argument(
            "--open", action="store_true", dest="open_browser", help="open it in the browser"
        )

    def handle(
        self, *, host: str, port: int, no_worker: bool, open_browser: bool, **options: Any
    ) -> None:
        if open_browser and server.is_running(port):  # a second double-click
            self.stdout.write(f"Castplan is already running on port {port}.")
            webbrowser.open(_address("127.0.0.1", port) + "/")
            return

        stopping = _event_on_stop_signal()
        listener = server.listen(host, port)
        upgrade()
        _tend_broker()

        # A worker for each queue, so that a long solve never holds up a date promise.
        queues = [] if no_worker else list(Queue)
        with Supervisor(queues) as workers:
            call_command("collectstatic", interactive=False, verbosity=0)
            call_command("clearsessions")

            web_server = server.create(listener)
            _warm_up()
            threading.Thread(target=web_server.run, daemon=True).start()
            pulse.repeat(lookout.Lookout().look)

            first_page = self._announce(*listener.getsockname())
            connection.close()
            if open_browser:  # in a thread, as some browsers return only when they are closed
                threading.Thread(target=webbrowser.open, args=[first_page], daemon=True).start()

            with daily.backing_up():
                while not stopping.wait(settings.PULSE_SECONDS):
                    _tend_broker()
                    workers.revive()

    def _announce(self, host: str, port: int) -> str:
        """Say where Castplan is, and return the address of the page to go to first."""
        address = _address(host, port)
        lines = [f"Castplan is running at {address}/ (Ctrl-C stops it)."]

        if not ip_address(host).is_loopback and not settings.PUBLIC_HOSTS:
            lines.append(
                "Other computers are refused until --hosts or CASTPLAN_HOSTS names this server, "
                f"as in: --hosts {gethostname()}"
            )

        link = first_visit.link()
        if link:
            lines.append(f"Create the first admin with this one-time link: {address}{link}")

        self.stdout.write("\n".join(lines))
        self.stdout.flush()
        return address + (link or "/")


def _address(host: str, port: int) -> str:
    if settings.HTTPS:
        return f"https://{settings.ALLOWED_HOSTS[0]}"
    if ip_address(host).is_loopback:
        return f"http://{host}:{port}"
    return f"http://{settings.ALLOWED_HOSTS[0]}:{port}"


def _event_on_stop_signal() -> threading.Event:
    stopping = threading.Event()
    for name in STOP_SIGNALS:
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: stopping.set())
    return stopping


def _warm_up() -> None:
    """Load the views and Plotly now, and keep all that out of the garbage collector's rounds."""
    import_module(settings.ROOT_URLCONF)
    chart([])
    gc.freeze()
    gc.set_threshold(50_000)  # at 700, a large page sets off dozens of rounds


def _tend_broker() -> None:
    if not settings.REDIS_URL:
        embedded_broker.tend()
