"""`start`, from a first visit to a clean stop."""

import os
import shlex
import signal
import socket
import stat
import sys

import pytest

from tests.operations.deployment import castplan, down, refusal, succeeds
from tests.operations.running import App, fetch, is_alive, until
from tests.operations.services import free_port
from tests.operations.visitor import Visitor, plan_id, sixty_browsers

pytestmark = pytest.mark.slow


def test_a_first_start_leads_to_a_plan_and_says_nothing_else(fresh):
    with fresh.app() as app:
        desk = Visitor(app.url).found_factory(app.welcome_link)
        plan = plan_id(desk.submit("/plans/replan/", page="/password/"))
        fresh.wait_for(plan, "done")
        assert "61.17" in desk.get(f"/plans/{plan}/")
        first_words = [line.split()[0] for line in app.log().splitlines()]
        assert first_words == ["Setting", "Castplan", "Create"]


def test_a_restart_keeps_the_secret_key_and_the_data(tmp_path):
    data_dir = tmp_path / "a fábrica #1? 100%"
    with App(data_dir) as app:
        desk = Visitor(app.url).found_factory(app.welcome_link)
    with App(data_dir) as app:
        desk.url = app.url
        assert "F7" in desk.get("/forms/")  # still signed in
        assert app.welcome_link is None
        assert "URLconf" not in desk.session.get(f"{app.url}/nowhere/").text  # debug is off
    assert [path.name for path in tmp_path.iterdir()] == [data_dir.name]
    for name in ("secret_key", "castplan.sqlite3"):
        assert stat.S_IMODE((data_dir / name).stat().st_mode) == 0o600


@pytest.mark.skipif(os.name == "nt", reason="Windows has no signals to send")
@pytest.mark.parametrize("site", ["embedded"], indirect=True)
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_signal_ends_every_process_in_mid_solve_and_costs_no_retry(site, name):
    number = signal.Signals[name]
    site.database.sql("UPDATE plans_plan SET state = 'failed'")
    with site.app() as app:
        desk = Visitor(app.url).sign_in()
        plan = desk.plan(site.ids["large"], site.ids["forms"], time_limit=600)
        until(lambda: "Best plan so far" in desk.get(f"/plans/{plan}/progress/"))
        family = app.family()
        assert len(family) == 3
        app.process.send_signal(number)
        until(lambda: not any(map(is_alive, family)))
        assert app.process.wait() == (-number if name == "SIGKILL" else 0)
        assert "Traceback" not in app.log()

    assert site.job(plan) == ("queued", 1)
    assert not site.count("plans_plan WHERE retried")
    assert site.count(f"plans_carryover WHERE plan_id = {plan} AND best_pours <> '[]'")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no signals to send")
@pytest.mark.parametrize("site", ["embedded"], indirect=True)
def test_sigquit_makes_a_worker_hand_its_plan_back(site):
    site.database.sql("UPDATE plans_plan SET state = 'failed'")
    with site.app("--no-worker", healthy=False) as app, site.worker() as worker:
        desk = Visitor(app.url).sign_in()
        plan = desk.plan(site.ids["large"], site.ids["forms"], time_limit=600)
        site.wait_for(plan, "running")
        worker.process.send_signal(signal.SIGQUIT)
        until(lambda: worker.process.poll() is not None)

    assert site.job(plan) == ("queued", 1)
    assert not site.count("plans_plan WHERE retried")


@pytest.mark.parametrize("site", ["embedded"], indirect=True)
def test_a_worker_that_cannot_start_says_why_and_is_given_up(site, tmp_path):
    (tmp_path / "ortools.py").write_text("raise OSError('<msvcp140.dll> is missing')")
    with site.app(env={"PYTHONPATH": str(tmp_path)}, healthy=False) as app:
        until(lambda: app.log().count("is not tried again") == 2)
        assert app.family() == [app.process]
        assert "The solver cannot be loaded (<msvcp140.dll> is missing)" in app.log()
        assert "Traceback" not in app.log()

        page = Visitor(app.url).sign_in().get("/plans/")
        assert page.count("&lt;msvcp140.dll&gt; is missing") == 1


@pytest.mark.parametrize("site", ["embedded"], indirect=True)
def test_sixty_browsers_hold_their_connections_open(site):
    with site.app("--no-worker", healthy=False) as app, sixty_browsers(app.port):
        assert "Plans" in Visitor(app.url).sign_in().get("/plans/")
        assert "connection limit" not in app.log()


@pytest.mark.parametrize("empty", ["embedded"], indirect=True)
def test_open_leads_the_browser_to_the_first_visit_and_then_to_the_running_castplan(
    empty, tmp_path
):
    visits = tmp_path / "visits"
    visits.touch()
    (tmp_path / "browser.py").write_text(
        f"import sys; print(sys.argv[1], file=open({str(visits)!r}, 'a'))"
    )
    browser = {"BROWSER": shlex.join([sys.executable, str(tmp_path / "browser.py"), "%s"])}

    with empty.app("--open", "--no-worker", env=browser, healthy=False) as app:
        until(visits.read_text)
        again = empty.run("--open", "--port", app.port, env=browser)
        assert "already running" in succeeds(again)
        assert visits.read_text().split() == [app.welcome_link, f"{app.url}/"]


def test_health_names_a_missing_worker(empty):
    with empty.app("--no-worker", healthy=False) as app:
        assert down(app) == {"worker"}
        assert "No worker" in refusal(empty.run("worker", "--check"))
        with empty.worker():
            until(lambda: not down(app))
        until(lambda: down(app) == {"worker"})


@pytest.mark.parametrize("empty", ["embedded"], indirect=True)
def test_it_answers_only_to_the_names_it_is_given(empty):
    names = {"CASTPLAN_HOSTS": "plan.test, 10.0.0.5"}
    with empty.app("--no-worker", env=names, healthy=False) as app:
        statuses = {
            host: fetch(f"{app.url}/login/", {"Host": host}).status_code
            for host in ("plan.test:8000", "10.0.0.5", "other.test")
        }
    assert statuses == {"plan.test:8000": 200, "10.0.0.5": 200, "other.test": 400}


def test_a_flag_wins_over_its_variable(tmp_path):
    flags = ["--hosts", "plan.test,10.0.0.5", "--https", f"--backup-dir={tmp_path / 'kept'}"]
    code = "from django.conf import settings as s; print(s.PUBLIC_HOSTS, s.HTTPS, s.BACKUP_DIR)"
    done = castplan(tmp_path, "shell", "-v0", "-c", code, *flags, env={"CASTPLAN_HOSTS": "other"})
    assert succeeds(done) == f"['plan.test', '10.0.0.5'] True {tmp_path / 'kept'}\n"
    assert "--hosts needs names" in refusal(castplan(tmp_path, "--hosts", "--https"))


def test_a_taken_port_gets_a_plain_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is taken" in refusal(castplan(tmp_path, "--port", port))


@pytest.mark.parametrize(
    ("env", "message"),
    [
        ({"CASTPLAN_HTTPS": "yes please"}, "must be 1 or 0"),
        ({"CASTPLAN_HOSTS": "http://plan:8000"}, "bare names"),
        ({"CASTPLAN_PULSE_SECONDS": "soon"}, "from 0.1 to 3600 seconds"),
        ({"CASTPLAN_PULSE_SECONDS": "2", "CASTPLAN_SILENCE_SECONDS": "5"}, "from 8 to 3600"),
        ({"DATABASE_URL": "mysql://db/castplan"}, "must start with postgresql://"),
        ({"DATABASE_URL": "postgresql://user:pa/ss@db/castplan"}, "DATABASE_URL"),
        ({"REDIS_URL": "localhost:6379"}, "must start with redis://"),
        ({"REDIS_URL": "rediss://localhost?ssl_cert_reqs=yes"}, "must be required or none"),
        ({"REDIS_URL": "rediss://localhost?ssl_ca_certs=absent.pem"}, "no such file"),
        ({"CASTPLAN_DATA_DIR": f"{os.devnull}/data"}, "data folder cannot be used"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_setting_gets_a_plain_message(tmp_path, env, message):
    assert message in refusal(castplan(tmp_path, "--port", 0, env=env))


def test_a_database_that_cannot_be_used_gets_a_plain_message(tmp_path):
    absent = {"DATABASE_URL": f"postgresql://127.0.0.1:{free_port()}/castplan"}
    assert "database cannot be used" in refusal(castplan(tmp_path, "--port", 0, env=absent))
    (tmp_path / "castplan.sqlite3").write_text("not a database" * 100)
    assert "database cannot be used" in refusal(castplan(tmp_path, "--port", 0))


def test_help_lists_the_products_commands_and_touches_nothing(tmp_path):
    text = succeeds(castplan(tmp_path / "data", "--help"))
    assert "makemigrations" not in text
    listed = text.partition("commands:\n")[2].partition("\n\n")[0].splitlines()
    commands = [line.split()[0] for line in listed]
    assert {"start", "solve", "test", "backup", "restore", "import_orders"} <= set(commands)
    for command in commands:
        assert "usage:" in succeeds(castplan(tmp_path / "data", command, "--help"))
    assert not (tmp_path / "data").exists()


def test_orders_can_be_imported_before_the_first_start(tmp_path):
    (tmp_path / "o.csv").write_text("Order,Customer,Section,Length (m),Quantity\n7,Ana,TR 8,3.5,2")
    done = castplan("unused", "import_orders", "o.csv", "--data-dir", "here", cwd=tmp_path)
    assert "Orders imported: 1." in succeeds(done)
    assert str(tmp_path / "here") in done.stderr
