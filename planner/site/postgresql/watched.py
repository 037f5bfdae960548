"""A connection that tells a frozen PostgreSQL from a busy one.

No timeout does that. The server's own freeze with it, TCP's are answered by its kernel, and a fixed
one in the client would also end a restore, or a request that waits its turn for the lock. So when
an answer is slow, a second connection asks the server whether it is still working on it.
"""

import time
from typing import Any, Self, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.errors import ConnectionTimeout

T = TypeVar("T")

QUIET_SECONDS = 2  # without a byte from the server, before it is asked
# After a timeout, connecting fails at once for this long. Otherwise each request in the web
# server's queue would take its own turn to wait.
REST_SECONDS = 2

# A backend has lost us if it is gone, is idle, or cannot get its answer through.
HAS_OUR_QUERY = """
    SELECT FROM pg_stat_activity
    WHERE pid = %(ours)s AND wait_event IS DISTINCT FROM 'ClientWrite'
        AND (state NOT LIKE 'idle%%' OR state_change > now() - interval '1 second')
        OR pg_backend_pid() <> %(second)s  -- a pooler makes up the ids, so they tell nothing
"""


class WatchedConnection(psycopg.Connection[Any]):
    _resting_until = 0.0  # by time.monotonic(), for the whole process
    _parameters: dict[str, Any] | None = None  # None on the second connection, which asks no third

    @classmethod
    def open(cls, parameters: dict[str, Any]) -> Self:
        connection = cls._connect_unless_resting(parameters)
        connection._parameters = parameters
        return connection

    @classmethod
    def _connect_unless_resting(cls, parameters: dict[str, Any]) -> Self:
        if time.monotonic() < cls._resting_until:
            raise ConnectionTimeout("the server did not answer a moment ago")

        try:
            return cls.connect(**parameters)
        except ConnectionTimeout:
            cls._resting_until = time.monotonic() + REST_SECONDS
            raise

    def wait(self, gen: PQGen[T], *args: Any, **kwargs: Any) -> T:
        """psycopg waits here for every exchange with the server."""
        return super().wait(self._watched(gen), *args, **kwargs)

    def _watched(self, exchange: PQGen[T]) -> PQGen[T]:
        """The same exchange. psycopg resumes it ten times a second, ready or not."""
        heard_at = time.monotonic()
        is_lost = False

        try:
            awaited = next(exchange)
            while True:
                ready = yield awaited

                if ready:
                    heard_at = time.monotonic()
                    is_lost = False
                elif is_lost:  # and no answer came while the server was being asked
                    self.close()
                    raise psycopg.OperationalError("the server has stopped answering")
                elif time.monotonic() - heard_at > QUIET_SECONDS:
                    is_lost = not self._server_is_working()
                    heard_at = time.monotonic()

                awaited = exchange.send(ready)
        except StopIteration as end:
            return end.value

    def _server_is_working(self) -> bool:
        """Whether it answers, and has our query. A firewall may have dropped this one link."""
        if self._parameters is None:
            return False

        try:
            with self._connect_unless_resting(self._parameters) as second:
                ids = {"ours": self.info.backend_pid, "second": second.info.backend_pid}
                return second.execute(HAS_OUR_QUERY, ids).rowcount > 0
        except psycopg.Error as error:
            return "FATAL" in str(error)  # a refusal, such as for too many clients, is an answer
