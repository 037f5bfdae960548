"""A real Castplan process, and people who use it over HTTP."""

import os
import re
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.utils.crypto import get_random_string

from planner.site import environment


class Server(NamedTuple):
    port: int
    welcome_link: str | None

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"


class Answer(NamedTuple):
    status: int
    location: str
    refresh: bool
    size: int
    seconds: float


class Visitor:
    def __init__(self, server: Server, session: str = "") -> None:
        self._connection = HTTPConnection("127.0.0.1", server.port, timeout=120)
        self._token = get_random_string(32)
        self._cookies = f"sessionid={session}; csrftoken={self._token}"

    def ask(self, path: str, data: dict[str, Any] | None = None) -> Answer:
        """GET, or POST where there is data."""
        headers = {
            "Cookie": self._cookies,
            "X-CSRFToken": self._token,
            "Content-Type": "application/x-www-form-urlencoded",
        }
        body = None if data is None else urlencode(data, doseq=True)
        started = time.perf_counter()
        self._connection.request("GET" if body is None else "POST", path, body, headers)
        response = self._connection.getresponse()
        size = len(response.read())
        location, refresh = response.getheader("Location", ""), "HX-Refresh" in response.headers
        return Answer(response.status, location, refresh, size, time.perf_counter() - started)

    def wait_for(self, plan_path: str) -> None:
        """Poll as the waiting page does."""
        while not self.ask(f"{plan_path}progress/").refresh:
            time.sleep(0.2)


@contextmanager
def running(data_dir: Path) -> Iterator[Server]:
    command = environment.command("start", "--port", "0")
    command["env"] = {**os.environ, "CASTPLAN_DATA_DIR": str(data_dir)}
    with subprocess.Popen(**command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            announced = os.read(process.stdout.fileno(), 4096).decode()
            port, link = re.search(r":(\d+)/", announced), re.search(r"\S+/welcome/\S+", announced)
            if not port:
                raise SystemExit(f"Castplan did not start: {announced}")
            server = Server(int(port[1]), link[0] if link else None)
            for _ in range(120):
                if Visitor(server).ask("/healthz").status == 200:
                    break
                time.sleep(0.5)
            yield server
        finally:
            process.terminate()
