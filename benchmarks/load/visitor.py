"""A signed-in person who uses a running Castplan over HTTP, with a stopwatch."""

import statistics
import time
from collections.abc import Sequence
from http.client import HTTPConnection
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.test import Client
from django.utils.crypto import get_random_string

from planner.site.models import User
from tests.operations.running import App

POLL_SECONDS = 0.2  # as the waiting page does


class Answer(NamedTuple):
    status: int
    location: str
    asks_for_reload: bool
    size: int
    seconds: float


class Visitor:
    """Uses a bare connection, so that the times hold little of the client's own work."""

    def __init__(self, app: App) -> None:
        self._connection = HTTPConnection("127.0.0.1", app.port, timeout=120)

        token = get_random_string(32)
        self._headers = {
            "Cookie": f"sessionid={new_session()}; csrftoken={token}",
            "X-CSRFToken": token,
            "Content-Type": "application/x-www-form-urlencoded",
        }

    def get(self, path: str) -> Answer:
        return self._ask("GET", path, body=None)

    def post(self, path: str, fields: dict[str, Any]) -> Answer:
        return self._ask("POST", path, body=urlencode(fields, doseq=True))

    def wait_for(self, plan_path: str) -> None:
        while not self.get(f"{plan_path}progress/").asks_for_reload:
            time.sleep(POLL_SECONDS)

    def _ask(self, method: str, path: str, body: str | None) -> Answer:
        started = time.perf_counter()
        self._connection.request(method, path, body, self._headers)
        response = self._connection.getresponse()
        content = response.read()

        return Answer(
            status=response.status,
            location=response.getheader("Location", ""),
            asks_for_reload="HX-Refresh" in response.headers,
            size=len(content),
            seconds=time.perf_counter() - started,
        )


def signed_in_client() -> Client:
    """A client that runs the views in this process, for a user with every role."""
    roles = {"is_planner": True, "is_manager": True, "is_admin": True}
    user, _ = User.objects.get_or_create(username="load", defaults=roles)

    client = Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def new_session() -> str:
    return signed_in_client().cookies["sessionid"].value


def median_ms(answers: Sequence[Answer]) -> float:
    return 1000 * statistics.median(answer.seconds for answer in answers)


def p95_ms(answers: Sequence[Answer]) -> float:
    seconds = [answer.seconds for answer in answers]
    twentieths = statistics.quantiles(seconds, n=20, method="inclusive")
    return 1000 * twentieths[-1]
