"""The time, and the cores, that a step may use."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import TypeVar

T = TypeVar("T")
POLL_SECONDS = 0.05
GRACE_SECONDS = 6  # by which the first plan may overrun the time limit


class Abandoned(Exception):
    """The step cannot end in time, or at all. The search goes on with the next."""


@dataclass(frozen=True)
class Clock:
    """Both deadlines are readings of `time.monotonic()`."""

    deadline: float  # for this step
    final_deadline: float  # for the whole search
    should_stop: Callable[[], bool]
    workers: int

    @classmethod
    def start(cls, seconds: float, should_stop: Callable[[], bool], workers: int) -> "Clock":
        deadline = time.monotonic() + seconds
        return cls(
            deadline=deadline,
            final_deadline=deadline,
            should_stop=_StopSignal(should_stop),
            workers=workers,
        )

    @property
    def left(self) -> float:
        """The seconds that this step still has."""
        if self.should_stop():
            return 0.0
        return max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return not self.left

    def check(self) -> None:
        """Abandon the step if the whole search is out of time.

        This is for work that is useless until finished, and so may overrun its own step's share.
        """
        if self.should_stop() or time.monotonic() > self.final_deadline:
            raise Abandoned

    def check_grace(self) -> None:
        """Abandon even a first plan if it is far over time. A stop alone does not end it."""
        if time.monotonic() > self.final_deadline + GRACE_SECONDS:
            raise Abandoned

    def share(self, fraction: float) -> "Clock":
        """A clock for a step that gets this fraction of the time left."""
        return self.at_most(self.left * fraction)

    def at_most(self, seconds: float) -> "Clock":
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def earlier(self, seconds: float) -> "Clock":
        """A clock that keeps these seconds in hand for what follows the search."""
        return replace(
            self,
            deadline=self.deadline - seconds,
            final_deadline=self.final_deadline - seconds,
        )

    def watch(self, solve: Callable[[], T], interrupt: Callable[[], object]) -> T:
        """Run a solver in its own thread, so that this one can stop it."""
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(solve)
            try:
                while not wait([future], POLL_SECONDS).done:
                    if self.expired:
                        break
            finally:
                while not future.done():  # a solver that has not yet started ignores the call
                    interrupt()
                    wait([future], POLL_SECONDS)

            return future.result()


class _StopSignal:
    """Asks the caller's `should_stop` only now and then, as it may be slow, and remembers a yes."""

    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self.should_stop = should_stop
        self.stopped = False
        self.next_poll = 0.0

    def __call__(self) -> bool:
        if self.stopped:
            return True

        now = time.monotonic()
        if now >= self.next_poll:
            self.next_poll = now + POLL_SECONDS
            self.stopped = self.should_stop()
        return self.stopped
