"""The listening socket, and waitress on it."""

import errno
import socket
import sys
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from waitress import create_server

NAME = "Castplan"
THREADS = 8
MAX_REQUEST_BYTES = 64 * 1024 * 1024
# A browser keeps up to six open. On Windows, Python can wait on 512 sockets at most.
MAX_CONNECTIONS = 500
IDLE_SECONDS = 30  # after which a connection is closed, to make room for others


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port))
    except (OSError, OverflowError) as error:
        if isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
            raise SystemExit(
                f"Port {port} is taken, perhaps by a running Castplan. Choose another with --port."
            ) from error
        raise SystemExit(f"Castplan cannot listen on {host}, port {port}: {error}") from error


def is_running(port: int) -> bool:
    """Whether a Castplan answers on this machine's port."""
    try:
        with closing(HTTPConnection("127.0.0.1", port, timeout=10)) as visit:
            visit.request("HEAD", "/healthz")
            return visit.getresponse().getheader("Server") == NAME
    except (OSError, OverflowError, HTTPException):
        return False


def create(listener: socket.socket) -> Any:
    _allow_open_files(2 * MAX_CONNECTIONS)

    proxy_options = {}
    if settings.HTTPS:
        proxy_options = {
            "trusted_proxy": "*",
            "trusted_proxy_headers": "x-forwarded-proto x-forwarded-for",
        }

    return create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=THREADS,
        ident=NAME,
        max_request_body_size=MAX_REQUEST_BYTES,
        connection_limit=MAX_CONNECTIONS,
        channel_timeout=IDLE_SECONDS,
        cleanup_interval=IDLE_SECONDS // 6,
        **proxy_options,
    )


def _allow_open_files(count: int) -> None:
    """Each connection is an open file, and macOS allows a process 256 unless it asks for more."""
    if sys.platform != "win32":
        import resource

        allowed, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
        if allowed < count <= ceiling:
            resource.setrlimit(resource.RLIMIT_NOFILE, (count, ceiling))
