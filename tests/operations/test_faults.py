"""Workers and brokers fail under one running app, which has to mend itself each time."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from tests.operations.deployment import SILENCE_SECONDS, down, workers_of
from tests.operations.running import until
from tests.operations.visitor import Visitor, plan_id

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def app(site):
    with site.app() as app:
        yield app


@pytest.fixture
def desk(site, app):
    until(lambda: not down(app))
    yield Visitor(app.url).sign_in()
    site.database.sql("UPDATE plans_plan SET state = 'failed' WHERE state <> 'done'")
    print(app.log())


def beams_in(site, plan):
    pours = f"SELECT id FROM plans_pour WHERE plan_id = {plan}"
    return site.database.sql(f"SELECT sum(count) FROM plans_batch WHERE pour_id IN ({pours})")[0][0]


def beams_to_cast(site, plan):
    lines = f"plans_planline WHERE plan_id = {plan}"
    return site.database.sql(f"SELECT sum(to_cast) FROM {lines}")[0][0]


def start_long_solve(site, desk):
    plan = desk.plan(site.ids["large"], site.ids["forms"], time_limit=600)
    site.wait_for(plan, "running")
    return plan


def wait_for_a_first_plan(desk, plan):
    until(lambda: "Best plan so far" in desk.get(f"/plans/{plan}/progress/"))


def stop_and_keep(site, desk, plan, run=1):
    wait_for_a_first_plan(desk, plan)
    desk.press("stop", plan)
    site.wait_for(plan, "done", run)
    assert beams_in(site, plan) == beams_to_cast(site, plan)


def test_a_killed_worker_is_replaced_and_its_plan_tried_once_more(site, app, desk):
    plan = start_long_solve(site, desk)
    workers_of(app, "plans")[0].kill()
    site.wait_for(plan, "running", run=2)
    assert "second attempt" in desk.get(f"/plans/{plan}/")

    wait_for_a_first_plan(desk, plan)
    workers_of(app, "plans")[0].kill()
    site.wait_for(plan, "failed", run=2)
    page = desk.get(f"/plans/{plan}/")
    assert f"/plans/{plan}/retry/" in page
    assert "Keep the best plan" in page

    desk.press("retry", plan)
    site.wait_for(plan, "running", run=3)
    stop_and_keep(site, desk, plan, run=3)


@contextmanager
def paused(site, processes):
    """A process that slept in the middle of a write would keep its locks, and stop everyone."""

    def suspend_between_writes():
        with site.database.writing_alone(), site.broker.writing_alone():
            for process in processes:
                process.suspend()

        if not site.database.has_open_transaction():
            return True
        resume()
        return False

    def resume():
        for process in processes:
            process.resume()

    try:
        until(suspend_between_writes)
        yield
    finally:
        resume()


def has_used_its_retry(site, plan):
    return bool(site.count(f"plans_plan WHERE id = {plan} AND retried"))


@pytest.mark.parametrize(
    ("site", "pause"),
    [("embedded", "sleep"), ("embedded", "lock"), ("postgresql", "lock")],
    indirect=["site"],
)
def test_a_pause_is_no_death(site, app, desk, pause):
    plan = start_long_solve(site, desk)
    site.database.sql("UPDATE plans_plan SET retried = true")  # so that one mistake would fail it
    [solver] = workers_of(app, "plans")

    everyone = paused(site, [each for each in app.family() if each != solver])
    hold_up = everyone if pause == "sleep" else site.database.holding_writes_to("plans_plan")
    with paused(site, [solver]):
        with hold_up:
            time.sleep(SILENCE_SECONDS + 1)
        time.sleep(1)  # the solver is the last to carry on
        assert site.job(plan) == ("running", 1)

    stop_and_keep(site, desk, plan)


@pytest.mark.parametrize(("fault", "cure"), [("stop", "start"), ("freeze", "thaw")])
def test_a_plan_waits_for_the_broker(site, app, desk, fault, cure):
    fields = desk.plan_fields(site.ids["small"], site.ids["forms"])
    getattr(site.broker, fault)()
    try:
        plan = plan_id(desk.post("/plans/new/", fields))  # is answered while the broker is down
        assert "broker" in down(app)
        until(lambda: "If the broker is down" in desk.get(f"/plans/{plan}/progress/"))
        assert site.job(plan) == ("queued", 0)
    finally:
        getattr(site.broker, cure)()
    site.wait_for(plan, "done")
    until(lambda: not down(app))


def test_a_plan_whose_message_is_lost_still_runs(site, desk):
    ahead = start_long_solve(site, desk)
    plan = desk.plan(site.ids["small"], site.ids["forms"])
    assert site.broker.waiting()
    site.broker.empty()
    stop_and_keep(site, desk, ahead)
    site.wait_for(plan, "done")


def test_a_task_that_arrives_again_gives_one_result(site, desk):
    plan = start_long_solve(site, desk)
    site.call("send_again", plan)
    assert site.broker.waiting()
    stop_and_keep(site, desk, plan)

    site.wait_for(desk.plan(site.ids["small"], site.ids["forms"]), "done")  # behind the copy
    assert site.job(plan) == ("done", 1)
    assert beams_in(site, plan) == beams_to_cast(site, plan)


def test_a_button_clicked_twice_gives_one_result(site, desk):
    def click_twice(path, fields):
        with ThreadPoolExecutor() as pool:
            first, second = pool.map(desk.post, [path] * 2, [fields] * 2)
        assert first == second
        return first

    plans = site.count("plans_plan")
    fields = desk.plan_fields(site.ids["small"], site.ids["forms"])
    plan = plan_id(click_twice("/plans/new/", fields))
    assert site.count("plans_plan") == plans + 1

    site.wait_for(plan, "done")
    click_twice(f"/plans/{plan}/release/", desk.hidden_fields(f"/plans/{plan}/review/"))
    assert site.count("orders_change WHERE action = 'released'") == 1


def test_a_long_solve_does_not_hold_up_a_promise(site, desk):
    plan = start_long_solve(site, desk)
    promise = plan_id(desk.submit(f"/orders/{site.ids['enquiry']}/promise/", page="/password/"))
    site.wait_for(promise, "done")
    assert beams_in(site, promise) == beams_to_cast(site, promise)
    assert site.job(plan) == ("running", 1)


def test_two_workers_share_a_queue(site, desk):
    with site.worker("--queue", "plans"):
        long = start_long_solve(site, desk)
        site.call("send_again", long)  # the idle worker gets this one
        for short in [desk.plan(site.ids["small"], site.ids["forms"]) for _ in range(3)]:
            site.wait_for(short, "done")
        stop_and_keep(site, desk, long)


def test_a_worker_given_up_for_dead_takes_its_plan_back(site, app, desk):
    plan = start_long_solve(site, desk)
    for _ in range(2):
        with paused(site, workers_of(app, "plans")):
            site.skip_the_silence()
            site.wait_for(plan, "queued")
        site.wait_for(plan, "running")
        assert not has_used_its_retry(site, plan)
    stop_and_keep(site, desk, plan)


def test_a_worker_given_up_for_dead_saves_nothing(site, app, desk):
    plan = start_long_solve(site, desk)
    with paused(site, workers_of(app, "plans")):
        site.skip_the_silence()
        with site.worker("--queue", "plans"):
            site.wait_for(plan, "running", run=2)
            stop_and_keep(site, desk, plan, run=2)
        saved = site.database.sql(f"SELECT * FROM plans_plan WHERE id = {plan}")
    site.wait_for(desk.plan(site.ids["small"], site.ids["forms"]), "done")  # by the sleeper
    assert site.database.sql(f"SELECT * FROM plans_plan WHERE id = {plan}") == saved


@pytest.mark.parametrize("site", ["postgresql"], indirect=True)
def test_a_solve_outlasts_a_restart_of_the_database(site, app, desk):
    plan = start_long_solve(site, desk)
    wait_for_a_first_plan(desk, plan)
    site.database.stop()
    try:
        until(lambda: "database" in down(app))
    finally:
        site.database.start()
    until(lambda: not down(app))
    stop_and_keep(site, desk, plan)


@pytest.mark.parametrize("site", ["postgresql"], indirect=True)
def test_a_plan_that_loses_the_database_as_it_is_saved_is_tried_again(site, desk):
    with site.database.holding_writes_to("plans_batch"):
        plan = desk.plan(site.ids["small"], site.ids["forms"])
        until(site.database.drop_waiting_clients)
    site.skip_the_silence()
    site.wait_for(plan, "done", run=2)
    assert beams_in(site, plan) == beams_to_cast(site, plan)


@pytest.mark.parametrize("site", ["embedded"], indirect=True)
def test_a_damaged_broker_file_is_replaced(site, desk):
    site.broker.file.write_bytes(b"what a power cut may leave" * 500)
    site.wait_for(desk.plan(site.ids["small"], site.ids["forms"]), "done")


def test_the_web_process_never_loads_the_solver(site, app, desk):
    fields = desk.plan_fields(site.ids["small"], site.ids["forms"])
    desk.session.post(f"{app.url}/plans/new/estimate/", fields).raise_for_status()
    plan = plan_id(desk.post("/plans/new/", fields))
    site.wait_for(plan, "done")
    for page in ("", "days/", "loss/", "steel/", "review/", "download/problem/"):
        desk.get(f"/plans/{plan}/{page}")

    def has_solver(process):
        return any("ortools" in mapped.path for mapped in process.memory_maps())

    assert has_solver(workers_of(app, "plans")[0])
    assert not has_solver(app.process)
