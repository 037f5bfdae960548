"""Keeps the worker processes of `start` alive, and ends them with it.

Two pipes join a worker to `start`. Its output is passed on, and tells when it has started and why
it could not. Its input carries nothing: it closes when `start` ends, however that happens.
"""

import logging
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from typing import Any, Self

from django.utils.translation import gettext_noop

from planner.site import environment, troubles

logger = logging.getLogger(__name__)

STARTED = "The worker has started."
MAX_FAILED_STARTS = 3  # in a row
ENDING_SECONDS = 5  # for the workers to hand their plans back

CANNOT_START = gettext_noop(
    "No plan can be made, because a worker cannot start. Put this right and start Castplan "
    "again: %(cause)s"
)


class Supervisor:
    """Runs one worker for each queue, until its `with` block ends."""

    def __init__(self, queues: Sequence[str]) -> None:
        self._workers = {queue: _Worker(queue) for queue in queues}
        self._failed_starts = dict.fromkeys(queues, 0)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for worker in self._workers.values():
            worker.ask_to_end()

        deadline = time.monotonic() + ENDING_SECONDS
        for worker in self._workers.values():
            worker.end_by(deadline)

    def revive(self) -> None:
        """Start a new worker for each one that has ended, unless it cannot start."""
        for queue, worker in list(self._workers.items()):
            if worker.has_started:
                self._failed_starts[queue] = 0
                troubles.clear(queue)

            if worker.process.poll() is not None:
                self._replace(queue, worker)

    def _replace(self, queue: str, worker: "_Worker") -> None:
        worker.ask_to_end()
        worker.end_by(time.monotonic())
        status = worker.process.returncode

        if not worker.has_started:
            self._failed_starts[queue] += 1
            troubles.report(queue, CANNOT_START, worker.last_words or f"exit status {status}")

        if self._failed_starts[queue] < MAX_FAILED_STARTS:
            logger.warning("The %s worker ended (%s); restarting it.", queue, status)
            self._workers[queue] = _Worker(queue)
        else:
            logger.error("The %s worker cannot start, and is not tried again.", queue)
            del self._workers[queue]


class _Worker:
    def __init__(self, queue: str) -> None:
        self.has_started = False
        self.last_words = ""

        self.process = subprocess.Popen(
            **environment.command("worker", "--queue", queue, "--supervised"),
            **_apart_from_the_console(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        self._relay = threading.Thread(target=self._pass_output_on, daemon=True)
        self._relay.start()

    def _pass_output_on(self) -> None:
        assert self.process.stdout
        with self.process.stdout as output:
            for line in output:
                if line.strip() == STARTED:
                    self.has_started = True
                elif line.strip():
                    self.last_words = line.strip()
                    print(line, end="", file=sys.stderr, flush=True)

    def ask_to_end(self) -> None:
        assert self.process.stdin
        self.process.stdin.close()

        if not self.has_started:  # it is not listening yet, and has no plan
            self.process.kill()

    def end_by(self, deadline: float) -> None:
        try:
            self.process.wait(deadline - time.monotonic())
        except subprocess.TimeoutExpired:
            # Killing is safe: results are saved whole, and an interrupted plan is solved again.
            self.process.kill()
            self.process.wait()

        self._relay.join(timeout=1)


def _apart_from_the_console() -> dict[str, Any]:
    """Ctrl-C, and the closing of the window, are for `start` alone."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}
