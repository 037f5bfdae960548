"""Keeps the worker processes of `start` alive, and ends them with it."""

import logging
import subprocess
from collections.abc import Sequence
from typing import Self

from planner.site import environment

logger = logging.getLogger(__name__)


class Supervisor:
    """Runs one worker for each queue, until its `with` block ends."""

    def __init__(self, queues: Sequence[str]) -> None:
        self._workers = {queue: _launch(queue) for queue in queues}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        # Killing is safe: results are saved whole, and an interrupted plan is solved again.
        for worker in self._workers.values():
            worker.kill()
            worker.communicate()

    def revive(self) -> None:
        """Start a new worker for each one that has ended."""
        for queue, worker in self._workers.items():
            if worker.poll() is not None:
                logger.warning("The %s worker ended (%s); restarting it.", queue, worker.returncode)
                worker.communicate()
                self._workers[queue] = _launch(queue)


def _launch(queue: str) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        **environment.command("worker", "--queue", queue, "--supervised"),
        stdin=subprocess.PIPE,  # its closing tells the worker that we are gone, however we went
        start_new_session=True,  # Ctrl-C is for us alone
    )
