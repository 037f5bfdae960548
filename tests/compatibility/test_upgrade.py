"""What a release left queued is solved after the upgrade, by real servers and workers."""

import sqlite3
from contextlib import closing

import pytest

from planner import engine
from tests.operations.deployment import castplan, succeeds
from tests.operations.running import MANAGE, App, Running, fetch, until
from tests.operations.visitor import Visitor

pytestmark = pytest.mark.slow

BOOKMARKS = ["/", "/orders/", "/plans/", "/stock/", "/reports/", "/orders/1/", "/plans/1/"]


@pytest.fixture(scope="module")
def upgraded(release, tmp_path_factory):
    """`start`, on the data folder as the release left it."""
    data_dir = tmp_path_factory.mktemp("released")
    release.copy_data_folder(data_dir)

    # An idle worker sends a new message for a plan that has waited. These never have, so only the
    # release's own messages, with its task and queue names, can start them.
    with closing(sqlite3.connect(data_dir / "castplan.sqlite3")) as database, database:
        database.execute("UPDATE plans_plan SET queued_at = '2999-01-01 00:00:00'")

    with App(data_dir) as app:
        yield app


def owner_at(app, release):
    owner = Visitor(app.url)
    owner.submit("/login/", username=release.factory["owner"], password=release.factory["password"])
    return owner


def assert_is_solved(app, release, queue):
    """The plan that waited in this queue gets a valid answer to the problem that was asked."""
    owner = owner_at(app, release)
    downloads = f"/plans/{release.factory['queued'][queue]}/download"
    asked = engine.problem_from_json(release.gave("downloads")[f"{downloads}/problem/"])

    until(lambda: owner.session.get(f"{app.url}{downloads}/plan/").ok)
    plan = engine.plan_from_json(owner.session.get(f"{app.url}{downloads}/plan/").json())

    assert plan.found
    engine.verify(asked, plan.pours)


@pytest.mark.parametrize("queue", ["plans", "promises"])
def test_a_message_that_the_release_sent_starts_its_plan(release, upgraded, queue):
    assert_is_solved(upgraded, release, queue)


def test_healthz_names_three_parts_to_a_stranger(upgraded):
    health = until(lambda: fetch(f"{upgraded.url}/healthz"))

    assert health.status_code == 200
    assert health.json().items() >= {"database": "ok", "broker": "ok", "worker": "ok"}.items()


def test_bookmarks_open_after_signing_in(release, upgraded):
    owner = owner_at(upgraded, release)

    for path in BOOKMARKS:
        address = upgraded.url + path
        assert fetch(address).headers["Location"].startswith("/login/"), path
        assert owner.session.get(address, allow_redirects=False).status_code == 200, path


def test_plans_queued_in_a_backup_are_solved_on_postgresql(release, tmp_path):
    """A backup holds no messages, so the worker has to find the plans by itself."""
    options = ["--host", "127.0.0.1", "--no-worker"]
    worker = [*MANAGE, "worker", "--queue", "plans", "--queue", "promises"]

    with (
        release.restored_on_postgresql(tmp_path) as env,
        App(tmp_path, env, options=options, healthy=False) as app,
    ):
        health = fetch(f"{app.url}/healthz")
        assert health.status_code == 503
        assert health.json()["worker"] == "down"
        assert castplan(tmp_path, "worker", "--check", env=env).returncode != 0

        with Running(worker, tmp_path, env):
            assert_is_solved(app, release, "plans")
            assert_is_solved(app, release, "promises")
            succeeds(castplan(tmp_path, "worker", "--check", env=env))
