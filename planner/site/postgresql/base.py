from typing import Any

from django.db.backends.postgresql import base
from psycopg import IsolationLevel

from planner.site.postgresql.watched import WatchedConnection


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> WatchedConnection:
        self.isolation_level = IsolationLevel.READ_COMMITTED  # Django expects this to be set here
        return WatchedConnection.open(conn_params)
