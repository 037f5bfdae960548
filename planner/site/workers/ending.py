"""How a worker ends at once: it hands its plan back, so that a clean stop costs no retry."""

import os
import signal
import sys
import threading
from typing import NoReturn

from planner.plans.worker import jobs

# SIGTERM is left to Celery, which lets the solve finish. Its way to end at once fails on this pool.
SIGNALS = ("SIGINT", "SIGQUIT", "SIGBREAK")


def on_signals(**celery_arguments: object) -> None:
    def handle(*signal_arguments: object) -> None:
        threading.Thread(target=_end).start()  # the interrupted thread may be in a transaction

    for name in SIGNALS:
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), handle)


def with_parent() -> None:
    """`start` holds the other end of our input, which closes however that process ends."""
    # On Windows, a library that touches standard input as it loads hangs while a thread reads it.
    # So the pipe moves to a descriptor that nothing else knows.
    pipe = os.dup(sys.stdin.fileno())
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, sys.stdin.fileno())
    os.close(nothing)

    def wait_and_end() -> None:
        os.read(pipe, 1)
        _end()

    threading.Thread(target=wait_and_end, daemon=True).start()


def _end() -> NoReturn:
    try:
        jobs.hand_back()
    finally:
        os._exit(0)
