"""One connection, whose link is dropped in silence while the server and new links go on working."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from planner.site.postgresql import watched
from tests.operations.running import PATIENCE, until
from tests.operations.services import PostgreSQL, Relay

pytestmark = pytest.mark.slow

WAITING = (
    "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'"
)


@pytest.fixture
def database():
    with PostgreSQL() as database:
        yield database


@pytest.fixture
def background():
    with ThreadPoolExecutor() as pool:
        yield pool


@pytest.fixture
def relay(background, database):
    """It ends before `background`, which frees a query that is still waiting."""
    with Relay(database) as relay:
        yield relay


@pytest.fixture
def connection(relay, monkeypatch):
    monkeypatch.setattr(watched, "QUIET_SECONDS", 0.5)
    with watched.WatchedConnection.open({"conninfo": relay.env["DATABASE_URL"]}) as connection:
        yield connection
        connection.close()


@pytest.fixture
def holder(database):
    """Holds the lock for which a test's query waits, until it is closed."""
    with psycopg.connect(dbname=database.name, autocommit=True) as holder:
        holder.execute("SELECT pg_advisory_lock(1)")
        yield holder


def test_a_query_whose_backend_has_vanished_is_given_up(database, relay, connection, background):
    relay.drop_links_silently()
    database.sql(f"SELECT pg_terminate_backend({connection.info.backend_pid})")

    query = background.submit(connection.execute, "SELECT 1")

    with pytest.raises(psycopg.OperationalError, match="stopped answering"):
        query.result(PATIENCE)


def test_an_answer_that_cannot_be_sent_is_given_up(database, relay, connection, background, holder):
    more_than_buffers_hold = "SELECT pg_advisory_lock(1), repeat('x', 50000000)"
    query = background.submit(connection.execute, more_than_buffers_hold)
    until(lambda: database.sql(WAITING))

    relay.drop_links_silently()
    holder.close()

    with pytest.raises(psycopg.OperationalError, match="stopped answering"):
        query.result(PATIENCE)


@pytest.mark.parametrize("behind_a_pooler", [False, True])
def test_a_query_that_waits_for_a_lock_goes_on(
    connection, background, holder, monkeypatch, behind_a_pooler
):
    if behind_a_pooler:  # such as PgBouncer, which makes up the process ids that it tells clients
        monkeypatch.setattr(psycopg.ConnectionInfo, "backend_pid", 2**30)

    verdicts = []
    ask = connection._server_is_working
    connection._server_is_working = lambda: verdicts.append(ask()) or verdicts[-1]

    query = background.submit(connection.execute, "SELECT pg_advisory_lock(1)")
    until(lambda: len(verdicts) >= 2 or query.done())
    holder.close()

    assert query.result(PATIENCE).rowcount == 1
    assert all(verdicts)
