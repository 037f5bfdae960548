"""What a release left queued is solved after the upgrade, by a real server and worker."""

import json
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
    """`start` and a worker, with their released flags, on the data folder that the release left."""
    data_dir = tmp_path_factory.mktemp("released")
    release.copy_data_folder(data_dir)

    # An idle worker sends a new message for a plan that has waited. These never have, so only the
    # release's own messages, with its task and queue names, can start them.
    with closing(sqlite3.connect(data_dir / "castplan.sqlite3")) as database, database:
        database.execute("UPDATE plans_plan SET queued_at = '2999-01-01 00:00:00'")

    worker = [*MANAGE, "worker", "--queue", "plans", "--queue", "promises"]
    options = ["--host", "127.0.0.1", "--no-worker"]
    with App(data_dir, options=options, healthy=False) as app, Running(worker, data_dir):
        until(lambda: fetch(f"{app.url}/healthz").ok)
        yield app


@pytest.fixture(scope="module")
def owner(release, upgraded):
    """A user with every role, signed in."""
    factory = release.factory
    owner = Visitor(upgraded.url)
    owner.submit("/login/", username=factory["owner"], password=factory["password"])
    return owner


@pytest.mark.parametrize("queue", ["plans", "promises"])
def test_a_queued_plan_gets_a_valid_answer_to_what_was_asked(release, owner, queue):
    downloads = f"/plans/{release.factory['queued'][queue]}/download"
    asked = engine.problem_from_json(release.gave("downloads")[f"{downloads}/problem/"])

    until(lambda: owner.session.get(f"{owner.url}{downloads}/plan/").ok)
    plan = engine.plan_from_json(json.loads(owner.get(f"{downloads}/plan/")))

    assert plan.found
    engine.verify(asked, plan.pours)


def test_healthz_names_three_parts_to_a_stranger(upgraded):
    health = fetch(f"{upgraded.url}/healthz")

    assert health.status_code == 200
    assert health.json().items() >= {"database": "ok", "broker": "ok", "worker": "ok"}.items()


def test_bookmarks_open_after_signing_in(upgraded, owner):
    for path in BOOKMARKS:
        address = upgraded.url + path
        assert fetch(address).headers["Location"].startswith("/login/"), path
        assert owner.session.get(address, allow_redirects=False).status_code == 200, path


def test_worker_check_finds_the_worker(upgraded):
    succeeds(castplan(upgraded.data_dir, "worker", "--check"))
