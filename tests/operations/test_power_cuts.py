"""Everything is killed just before a commit. Nothing of the work is there, and it can be redone."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.operations.deployment import succeeds
from tests.operations.running import MANAGE, Running
from tests.operations.visitor import Visitor

pytestmark = pytest.mark.slow

HISTORY_IS_WRITTEN = 'INSERT INTO "orders_change"'  # the last step of an import and of a release


def test_during_an_import(site, tmp_path):
    file = tmp_path / "orders.csv"
    rows = [f"X{n // 10},New site {n // 10},TR 12645,{1000 + n},2" for n in range(2000)]
    file.write_text("\n".join(["Order,Customer,Section,Length (mm),Quantity", *rows]))
    before = site.call("contents")

    env = site.env | site.halting_after(HISTORY_IS_WRITTEN)
    with Running([*MANAGE, "import_orders", file], site.data_dir, env):
        site.wait_for_halt()
    assert site.call("contents") == before

    succeeds(site.run("import_orders", file))
    assert site.count("orders_orderline") == before["orders_orderline"][0] + 2000


def test_during_the_saving_of_a_plan(site):
    with site.app(env=site.halting_after('UPDATE "plans_plan" SET .*"status" =')) as app:
        plan = Visitor(app.url).sign_in().plan(site.ids["small"], site.ids["forms"])
        site.wait_for_halt()
    assert site.job(plan) == ("running", 1)
    assert not site.count(f"plans_pour WHERE plan_id = {plan}")

    site.skip_the_silence()
    with site.app():
        site.wait_for(plan, "done", run=2)
    assert site.count(f"plans_pour WHERE plan_id = {plan}")


def test_during_a_release(site):
    site.call("stock", 4_000, 2)
    halting = site.app(env=site.halting_after(HISTORY_IS_WRITTEN))
    with ThreadPoolExecutor() as background, halting as app:
        desk = Visitor(app.url).sign_in()
        plan = desk.plan(site.ids["small"], site.ids["forms"])
        site.wait_for(plan, "done")
        before = site.call("contents")
        fields = desk.hidden_fields(f"/plans/{plan}/review/")
        background.submit(desk.post, f"/plans/{plan}/release/", fields)
        site.wait_for_halt()
    assert site.call("contents") == before

    with site.app("--no-worker", healthy=False) as app:
        desk.url = app.url
        desk.post(f"/plans/{plan}/release/", fields)  # the browser sends the same form again
    assert site.count(f"plans_plan WHERE id = {plan} AND is_schedule") == 1
    assert site.count("orders_movement WHERE kind = 'reservation'") == 1
