"""Databases and brokers that belong to one test, so that it may break them."""

import os
import secrets
import select
import socket
import sqlite3
import subprocess
import threading
from contextlib import closing, contextmanager, nullcontext, suppress

import psutil
import psycopg
import redis

from tests import needs
from tests.operations.running import until


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class SQLite:
    env = {}

    def __init__(self, file):
        self.file = file

    def sql(self, statement):
        with closing(self._connect()) as database:
            return database.execute(statement).fetchall()

    def copy_from(self, other):
        self.file.parent.mkdir(exist_ok=True)
        with closing(other._connect()) as source, closing(self._connect()) as target:
            source.backup(target)

    @contextmanager
    def writing_alone(self):
        with closing(self._connect()) as database:
            database.execute("BEGIN IMMEDIATE")
            yield

    def has_open_transaction(self):
        """None that matters, after `writing_alone`: readers hold nobody up."""
        return False

    def holding_writes_to(self, table):
        return self.writing_alone()

    def _connect(self):
        return sqlite3.connect(self.file, timeout=60, isolation_level=None)


class PostgreSQL:
    """A new database on the server that libpq's PGHOST, PGUSER and so on point to."""

    def __init__(self):
        self.name = f"castplan_test_{secrets.token_hex(6)}"
        self.env = {"DATABASE_URL": f"postgresql:///{self.name}"}

    def __enter__(self):
        try:
            self._on_server(f"CREATE DATABASE {self.name}")
        except psycopg.Error as error:
            needs.missing(f"PostgreSQL gives no database: {str(error).splitlines()[0]}")
        return self

    def __exit__(self, *error):
        self._on_server(f"DROP DATABASE {self.name} WITH (FORCE)")

    def sql(self, statement):
        return _execute(self.name, statement)

    def copy_from(self, other):
        self._on_server(f"DROP DATABASE {self.name}")
        self._on_server(f"CREATE DATABASE {self.name} TEMPLATE {other.name}")

    writing_alone = nullcontext

    def has_open_transaction(self):
        return self.sql(
            "SELECT pid FROM pg_stat_activity WHERE datname = current_database()"
            " AND xact_start IS NOT NULL AND pid <> pg_backend_pid()"
        )

    def stop(self):
        """To its clients this is a server that went down. Other databases are untouched."""
        self._on_server(f"ALTER DATABASE {self.name} ALLOW_CONNECTIONS false")
        self._on_server(
            f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{self.name}'"
        )

    def start(self):
        self._on_server(f"ALTER DATABASE {self.name} ALLOW_CONNECTIONS true")

    @contextmanager
    def holding_writes_to(self, table):
        with psycopg.connect(dbname=self.name) as holder:
            holder.execute(f"LOCK {table} IN SHARE MODE")
            yield

    def drop_waiting_clients(self):
        return self.sql(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
            " WHERE datname = current_database() AND wait_event = 'relation'"
        )

    def _on_server(self, statement):
        _execute(os.environ.get("PGDATABASE", "postgres"), statement)


def _execute(name, statement):
    with psycopg.connect(dbname=name, autocommit=True, connect_timeout=10) as database:
        cursor = database.execute(statement)
        return cursor.fetchall() if cursor.description else []


class Relay:
    """Stands between a test's database and its clients, as the server itself may be shared.

    Frozen, it is a stopped server: the kernel still takes connections and bytes, and none is read.
    """

    def __init__(self, database):
        with psycopg.connect(dbname=database.name) as probe:
            self._host, self._port = probe.info.host, probe.info.port

        self._listener = socket.create_server(("127.0.0.1", 0), backlog=1000)
        port = self._listener.getsockname()[1]
        self.env = {"DATABASE_URL": f"postgresql://127.0.0.1:{port}/{database.name}"}

        self._other_end = {}
        self._ending = threading.Event()
        self._turn = threading.Lock()
        self._thread = threading.Thread(target=self._relay)
        self._dropped = set()

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *error):
        self._ending.set()
        self._thread.join()
        for end in [self._listener, *self._other_end]:
            end.close()

    def frozen(self):
        return self._turn

    def drop_links_silently(self):
        """As a firewall does with the connections that it has forgotten. New ones work."""
        with self._turn:
            self._dropped = set(self._other_end)

    def _relay(self):
        while not self._ending.is_set():
            ends = [self._listener, *(self._other_end.keys() - self._dropped)]
            readable, _, _ = select.select(ends, [], [], 0.1)
            with self._turn:
                for end in readable:
                    if end is self._listener:
                        self._link(end.accept()[0])
                    elif end in self._other_end:
                        self._pass_on(end)

    def _link(self, client):
        if self._host.startswith("/"):
            server = socket.socket(socket.AF_UNIX)
            server.connect(f"{self._host}/.s.PGSQL.{self._port}")
        else:
            server = socket.create_connection((self._host, self._port))
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._other_end |= {client: server, server: client}

    def _pass_on(self, end):
        other = self._other_end[end]
        with suppress(OSError):
            if data := end.recv(65536):
                other.sendall(data)
                return

        for each in (end, other):
            del self._other_end[each]
            each.close()


class EmbeddedBroker(SQLite):
    def stop(self):
        """A folder in its place keeps the file from being opened or made again."""
        until(self._displace)

    def _displace(self):
        self.file.unlink(missing_ok=True)
        try:
            self.file.mkdir()
        except FileExistsError:  # a worker's poll came in between
            return False
        return True

    def start(self):
        self.file.rmdir()

    def freeze(self):
        self._holder = self._connect()
        self._holder.execute("BEGIN EXCLUSIVE")

    def thaw(self):
        self._holder.close()

    def waiting(self):
        return len(self.sql("SELECT id FROM kombu_message WHERE visible"))

    def empty(self):
        self.sql("DELETE FROM kombu_message")


class Redis:
    writing_alone = nullcontext

    def __init__(self, folder):
        port = free_port()
        self.env = {"REDIS_URL": f"redis://127.0.0.1:{port}/0"}
        self._client = redis.Redis("127.0.0.1", port, retry=None)
        self._command = [needs.program("redis-server"), "--save", ""]
        self._command += ["--bind", "127.0.0.1", "--port", str(port), "--dir", str(folder)]

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        if self._server.poll() is None:
            self.stop()

    def start(self):
        self._server = psutil.Popen(self._command, stdout=subprocess.DEVNULL)
        until(self._answers)

    def _answers(self):
        try:
            return self._client.ping()
        except redis.ConnectionError:
            return False

    def stop(self):
        self._server.kill()
        self._server.wait()

    def freeze(self):
        self._server.suspend()

    def thaw(self):
        self._server.resume()

    def waiting(self):
        return self._client.llen("plans")

    def empty(self):
        self._client.flushall()


class RedisOverTLS(Redis):
    """Its certificate is for localhost, and is its own authority."""

    def __init__(self, folder):
        super().__init__(folder)
        self.port = free_port()
        self.certificate = folder / "redis.pem"
        key = folder / "redis.key"

        request = [needs.program("openssl"), "req", "-x509", "-nodes", "-newkey", "rsa:2048"]
        request += ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
        request += ["-keyout", key, "-out", self.certificate]
        subprocess.run(request, check=True, capture_output=True)

        self._command += ["--tls-port", str(self.port), "--tls-auth-clients", "no"]
        self._command += ["--tls-cert-file", str(self.certificate), "--tls-key-file", str(key)]
