"""Bring the data up to date, then run the web server and its workers until told to stop."""

import errno
import gc
import signal
import socket
import threading
from argparse import ArgumentParser
from importlib import import_module
from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, call_command
from django.core.wsgi import get_wsgi_application
from django.db import connection
from waitress import create_server

from planner.plans.charts.style import chart
from planner.plans.worker.jobs import Queue
from planner.site.accounts import first_visit
from planner.site.backup.upgrade import upgrade
from planner.site.workers import embedded_broker
from planner.site.workers.supervisor import Supervisor

MAX_REQUEST_BYTES = 64 * 1024 * 1024


class Command(BaseCommand):
    help = "Run the web server and its workers, until Ctrl-C or SIGTERM."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 serves the network")
        parser.add_argument("--no-worker", action="store_true", help="workers run elsewhere")

    def handle(self, *, host: str, port: int, no_worker: bool, **options: Any) -> None:
        stopping = _event_on_stop_signal()
        listener = _listen(host, port)
        upgrade()
        _tend_broker()

        # A worker for each queue, so that a long solve never holds up a date promise.
        queues = [] if no_worker else list(Queue)
        with Supervisor(queues) as workers:
            call_command("collectstatic", interactive=False, verbosity=0)
            call_command("clearsessions")

            server = _web_server(listener)
            _warm_up()
            threading.Thread(target=server.run, daemon=True).start()
            self._announce(*listener.getsockname())
            connection.close()

            # The pause also keeps a worker that cannot start from spinning.
            while not stopping.wait(settings.PULSE_SECONDS):
                _tend_broker()
                workers.revive()

    def _announce(self, host: str, port: int) -> None:
        is_local = ip_address(host).is_loopback
        if settings.HTTPS:
            address = f"https://{settings.ALLOWED_HOSTS[0]}"
        elif is_local:
            address = f"http://{host}:{port}"
        else:
            address = f"http://{settings.ALLOWED_HOSTS[0]}:{port}"

        lines = [f"Castplan is running at {address}/ (Ctrl-C stops it)."]
        if not is_local and not settings.PUBLIC_HOSTS:
            lines.append("Other computers are refused until CASTPLAN_HOSTS names this server.")

        link = first_visit.link()
        if link:
            lines.append(f"Create the first admin with this one-time link: {address}{link}")

        self.stdout.write("\n".join(lines))
        self.stdout.flush()


def _event_on_stop_signal() -> threading.Event:
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    return stopping


def _warm_up() -> None:
    """Load the views and Plotly now, and keep all that out of the garbage collector's rounds."""
    import_module(settings.ROOT_URLCONF)
    chart([])
    gc.freeze()


def _tend_broker() -> None:
    if not settings.REDIS_URL:
        embedded_broker.tend()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port))
    except (OSError, OverflowError) as error:
        if isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
            raise SystemExit(
                f"Port {port} is taken, perhaps by a running Castplan. Choose another with --port."
            ) from error
        raise SystemExit(f"Castplan cannot listen on {host}, port {port}: {error}") from error


def _web_server(listener: socket.socket) -> Any:
    proxy_options = {}
    if settings.HTTPS:
        proxy_options = {
            "trusted_proxy": "*",
            "trusted_proxy_headers": "x-forwarded-proto x-forwarded-for",
        }

    return create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=8,
        ident="Castplan",
        max_request_body_size=MAX_REQUEST_BYTES,
        **proxy_options,
    )
